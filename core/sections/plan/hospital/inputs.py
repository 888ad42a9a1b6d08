"""Which cases and settings of a project go into its hospital demand."""

from core.analysis.hospital.cases import Cases, inflow, modelled_cases, outlook_cases
from core.analysis.hospital.plan import Plan, plan_for
from core.analysis.scenarios.settings import Scenarios
from core.progress import Progress, silent
from core.project import Project
from core.sections.plan.scenarios.notes import case_cautions
from core.sections.plan.scenarios.section import prepared
from core.sections.situation.forecast.chosen import outlook_of, periods_ahead


def plan_of(project: Project, progress: Progress = silent) -> Plan:
    return plan_for(_cases(project, progress), project.related, project.hospital, project.disease)


def _cases(project: Project, progress: Progress) -> Cases:
    series, hospital = inflow(project.related, project.series), project.hospital
    if hospital.source == "forecast":
        followed = project.but(measure=series.measure)
        return outlook_cases(outlook_of(followed), series, periods_ahead(followed))
    if series.measure != project.measure and not project.settings.model.startswith("sird"):
        project = project.showing(project.region, series.measure)
    scenario = project.scenarios.named(hospital.scenario) if hospital.source == "scenario" else None
    if scenario is None:
        project = project.but(scenarios=Scenarios(replace_lockdown=False))
    assessment, engine = prepared(project, progress)
    cautions = case_cautions([scenario] if scenario else [], assessment.trust, engine)
    return modelled_cases(engine, scenario, series, cautions)
