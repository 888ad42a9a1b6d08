"""The words that headers use, in English, Spanish, French, Italian, German and Portuguese."""

import re


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


# The first measure to match wins: "confirmed deaths" are deaths, and "active cases" are active.
MEASURE_WORDS = {
    "deaths": word_set(
        "death deaths dead died deceased fatalities fatal muertes muertos fallecidos fallecimientos "
        "defunciones def decesos deces morts decedes dc deceduti decessi morti todesfalle todesfall "
        "todesfaelle tote verstorben verstorbene gestorben gestorbene obito obitos mortes mortos killed"
    ),
    "recovered": word_set(
        "recovered recoveries recovery cured healed recuperados recuperaciones curados gueris guerisons "
        "retablis guariti genesen genesene geheilt geheilte recuperacoes"
    ),
    "admissions": word_set(
        "admission admissions admitted adm hospitalizations hospitalisations hospitalization "
        "hospitalisation hospitalizaciones ingresos ingressi ricoveri internacoes hospitalizacoes "
        "hospitalisierungen aufnahmen"
    ),
    "icu": word_set(
        "icu uci uti intensive intensiva intensivos intensifs intensivstation intensiv rea reanimation"
    ),
    "hospitalized": word_set(
        "hospitalized hospitalised hospital hosp inpatients hospitalizados hospitalises hopital "
        "ospedalizzati ricoverati hospitalisiert hospitalisierte krankenhaus internados"
    ),
    "active": word_set("active activos actifs attivi attualmente aktiv aktive ativos"),
    "cases": word_set(
        "case cases confirmed positive positives infected infections incidence casos confirmados positivos "
        "contagios contagiados infectados pcr cas confirmes positifs casi positivi confermati contagi "
        "contagiati falle faelle fall fallzahl fallzahlen infektionen neuinfektionen infizierte bestatigte "
        "bestatigt erkrankte erkrankungen detections inc "
        "notifications notificacoes notificaciones episodes episodios"
    ),
}
# Of the words for cases, those that are never part of a disease's name, as "infections" can be.
CASE_WORDS = word_set(
    "case cases cas caso casos casi falle faelle fallzahl fallzahlen detections notifications notificacoes "
    "notificaciones incidence"
)
# The first to match wins: those who "tested positive" are confirmed.
STATUS_WORDS = {
    "confirmed": re.compile(r"conf|confirm\w*|conferm\w+|bestatigt\w*|positi(ve|ves|vo|vos|va|vas|f|fs|vi)"),
    "suspected": re.compile(r"suspect\w*|sospech\w+|suspeit\w+|sospett\w+|verdacht\w*"),
    "probable": re.compile(r"probables?|provave(l|is)|probabil[ei]"),
    "tested": re.compile(
        r"tests?|tested|testee?s?|testad[oa]s|testati|tamponi|pruebas|sent|envoyes|enviad[oa]s|specimens?|samples|"
        r"examined|examines|examinad[oa]s|echantillons|preleves|prelevements|muestras|amostras|proben"
    ),
}
NOT_CASES = word_set("negative negatives negatifs negativos discarded descartados ecartes excluded rejected")
BY_PERIOD = word_set("weekly monthly semanales semanais mensuales mensais hebdomadaires mensuels settimanali")
_RETURNS = r"(reports?|rapports?|informes?|reportes?|relatorios?|returns)"
# The returns of health facilities: those received, and those expected. "On time" ones are only some of the former.
REPORTS = tuple(
    re.compile(rf"\b(({words}) {_RETURNS}|{_RETURNS} ({words}))\b(?!.*(time|temps|tiempo|prazo|delai))")
    for words in (
        r"actual|received|submitted|recus?|effectifs?|actuels?|reels?|transmis|recibidos?|reales|recebidos?|atuais",
        r"expected|due|attendus?|prevus?|esperados?|previstos?",
    )
)
KIND_WORDS = {
    "cumulative": word_set(
        "cumulative cumulated accumulated cum cumul running acumulado acumulados acumuladas acumulada acum "
        "cumules cumule cumulatif cumulativi cumulativo cumulati kumuliert kumulierte kumulativ kumulative"
    ),
    "new": word_set(
        "new incidence incident increase nuevos nuevas nouveaux nouvelles nuovi nuove neu neue "
        "neuinfektionen novos novas detections inc"
    ),
    "level": word_set(
        "current currently occupancy occupied census inpatients inpatient beds ventilated providers sites "
        "actuales actuels aktuell aktuelle atuais"
    ),
    # These two only lean one way: a "total" may be one day's, and a "daily" report may hold totals.
    "total": word_set("total totals totales totale totali totaux totais tot gesamt insgesamt"),
    "daily": word_set(
        "daily weekly diarios diarias semanales quotidiens hebdomadaires giornalieri settimanali taglich "
        "tagliche diario semanais"
    ),
}
YES = word_set("true 1 yes y si sim oui ja x vrai verdadero verdadeiro wahr")
AGE_WORDS = word_set("age ages agegroup edad eta alter altersgruppe idade etaria etario")
SEX_WORDS = word_set("sex gender sexo genero sexe sesso geschlecht")
ROLE_WORDS = {
    "date": word_set(
        "date dates datetime timestamp time fecha data datum meldedatum refdatum dt period periodo periode onset"
    ),
    "week": word_set(
        "week weeks wk epiweek isoweek yearweek mmwr semana semaine settimana woche kw kalenderwoche "
        "meldewoche se semaines semanas"
    ),
    "year": word_set("year yr fy efy ano anio annee anno jahr meldejahr"),
    "month": word_set("month mes mois mese monat"),
    "day": word_set("day days dia jour giorno tag weekday"),
    "population": word_set(
        "population pop poblacion popolazione bevolkerung einwohner populacao habitantes abitanti inhabitants"
    ),
    "split": AGE_WORDS
    | SEX_WORDS
    | word_set("ethnicity race combo categoryoptioncombo attributeoptioncombo catoptcombo attroptcombo"),
    "measure": word_set(
        "measure indicator variable metric medida indicador mesure indicateur misura indicatore kennzahl "
        "element indikator donnees datos dados"
    ),
    "disease": word_set(
        "disease diseases pathogen virus condition syndrome diagnosis enfermedad patogeno evento diagnostico "
        "maladie pathologie pathogene malattia patogeno krankheit erkrankung erreger doenca agravo"
    ),
}
# Kinds of place, from the largest to the smallest.
PLACES = (
    word_set("country countries nation pais pays paese nazione stato land staat adm0"),
    word_set(
        "region regions state province territory location area place entity jurisdiction zone provincia "
        "comunidad ccaa estado regione bundesland kanton canton regiao uf lugar zona lieu gebiet geography "
        "geographic governorate prefecture oblast wilaya organisation organization organizativa organizacional org adm1"
    ),
    word_set(
        "county district admin departamento departement dep distrito landkreis kreis bezirk adm2 lga woreda borough"
    ),
    word_set(
        "city town municipality municipio ciudad ville commune comune citta stadt gemeinde ort cidade "
        "concelho municip adm3 chiefdom"
    ),
)
CODES = word_set(
    "code codes id uid iso fips geo key codigo cod codice index nr row abbreviation insee pcode uuid"
)
RATES = word_set(
    "rate rates ratio 100k 100000 million thousand capita prevalence tasa taux tasso inzidenz taxa coeficiente"
)
PERCENTS = word_set(
    "percent percentage pct prct % positivity porcentaje pourcentage percentual percentuale prozent"
)
SHARES = word_set("proportion prop share fraction anteil proporcion proporcao positividad positivite")
DERIVED = word_set(
    "average avg mean smoothed rolling moving cfr density media promedio moyenne mittelwert variazione change "
    "lat latitude latitud lon lng longitude longitud ci lci bound quantile threshold baseline numerator "
    "denominator multiplier divisor factor rt rain rainfall precipitation precip temperature temp tempmin "
    "tempmax tempmed humidity umidmin umidmax umidmed ndvi elevation lluvia precipitacion temperatura humedad "
    "chuva precipitacao umidade pluie pluviometrie humidite niederschlag temperatur pioggia"
)
BOUNDS = word_set("low lower lo up upper high hi min max inf sup")
# A place under such a word is where a person has been, and not where the case is counted.
ELSEWHERE = word_set(
    "travel travelled traveled visited origin exposure nationality birth imported viaje viagem voyage origen "
    "origem origine procedencia reise type tipo typ description"
)
# Words that exports run together, as in "ILITOTAL" and "organisationunitname".
GLUED = re.compile(
    r"organi[sz]ation|org|unit|level|period|data|element|country|region|district|province|location|pathogen|"
    r"disease|subtype|type|name|code|description|hierarchy|u?id|hospital|inpatients|admissions?|icu|ili|s?ari|"
    r"consultations?|rate|total|conf|flu|c19|rsv|new|adm|cases|deaths|week|start|ending|end|date|event|"
    r"enrollment|incident|last|updated|value|count|casos|cas|deces|obitos|muertes",
    re.IGNORECASE,
)
PERSONAL = word_set(
    "id name surname patient nombre apellido paciente nom prenom nome cognome paziente vorname nachname "
    "address phone dob birth nacimiento naissance nascita geburtsdatum nascimento outcome onset"
)
OTHER_COUNTS = word_set(
    "tests test tested tamponi testati pruebas testes vaccinated vaccinations doses vacunados vaccinati "
    "specimens specimen spec visits consultations attendance providers sites reporting muestras amostras "
    "examined examens echantillons proben meldungen consultas discharged "
    "discharges beds contacts negative samples ventilated isolamento"
)
QUALIFIERS = word_set(
    "suspected suspect probable possible imported local antigen antibody lab laboratory clinical severe "
    "mild symptomatic asymptomatic sospechosos probables importados suspects sospetti suspeitos sintomi "
    "previous last excess community"
)
COUNT_WORDS = word_set(
    "count counts number numbers num n no nb value values numero nombre anzahl wert valor valeur "
    "valore cantidad conteggio quantidade"
)
FILLERS = word_set(
    "of the in to by per and de del des di da do der en na im d l o reported notified people patients "
    "persons "
    "personas personnes pacientes covid covid19 19 care cuidados soins terapia dimessi name nome nombre nom "
    "denominazione territories conf"
)
DIMENSIONS = {"dx": "indicator", "pe": "period", "ou": "location"}  # DHIS2's; PE in capitals is a state
DIMENSIONS["ID_MN_RESI"] = "id municipio residencia"  # Brazil's Sinan
# What is watched beside a disease's own counts: consultations, visits, positivity and syndromes.
OTHER_SIGNALS = re.compile(
    r"consult|visit|passage|atencion|atendimento|posit|\b(ili|ari|sari|eti|ira|irag|srag)\b"
)
GROUPS = re.compile(
    r"(males?|females?|men|women|[mf]|hombres|mujeres|hommes|femmes|maschi|femmine|uomini|donne|manner|"
    r"frauen|mannlich|weiblich|homens|mulheres|masculino|fem[ei]nino|unknown|children|adults|aged?|years|"
    r"under|over|plus|\d{1,4}(?= ?(mois|meses|months?|ans|anos))|mois|meses|months?|ans|anos|\d{1,3}| )+"
)
ORIGINS = re.compile(
    r"(local(ly acquired|es|e)?|imported|indigenous|domestic|autochth?on\w+|"
    r"autocton\w+|importad[oa]s?|importes?|importati|importiert|locaux|locais|travel (related|associated))"
)
SUMMARY = re.compile(r"(average|mean|median|max|min|promedio|media|moyenne|mittelwert|durchschnitt)\b.*")
NEW_PLACES = re.compile(
    r"\b(new|nuev[oa]|nouvelle|nuova) (?=york|zeal|zel|jersey|mexico|hamp|south|bruns|caled|guinea|delhi|"
    r"orleans|taipei|leon|esparta|aquit)",
    re.IGNORECASE,
)
