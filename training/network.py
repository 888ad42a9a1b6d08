"""The network in PyTorch, and its training. core/analysis/forecast/learned/network.py runs the same model."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from core.analysis.forecast.learned.masked import Array
from core.analysis.forecast.learned.network import CENTRE, FACTORS, KNOTS, NORMAL_KNOTS
from core.analysis.forecast.learned.seasonal import MEMORIES
from training.examples import Examples
from training.seasonal import LEADS

_BASIS = 4  # smooth functions of the horizon, of which each gate is a sum
_BATCH = 512
_RATE, _DROPOUT = 3e-3, 0.25
# The tails count for more than in the interval score, which would leave them poorly placed.
_KNOT_WEIGHTS = torch.tensor([1.5, 1.5, 1.2, 1.2, 1.3, 1.2, 1.2, 1.5, 1.5])


class Settings(NamedTuple):
    steps: int
    width: int = 192
    decay: float = 0.6  # of the weights
    input_noise: float = 0.07


class Network(nn.Module):
    def __init__(self, inputs: int, guides: int, horizons: int, width: int) -> None:
        super().__init__()
        self.first, self.second = nn.Linear(inputs, width), nn.Linear(width, width)
        self.gates = nn.Linear(width, guides * _BASIS)
        self.quantiles = nn.Linear(width, horizons * len(KNOTS))
        self.copula = nn.Linear(width, horizons * (FACTORS + 1))
        far = torch.linspace(0, 1, horizons) ** 0.6
        self.basis = nn.Parameter(0.3 * torch.stack([torch.cos(torch.pi * k * far) for k in range(_BASIS)]))
        with torch.no_grad():
            for head in (self.gates, self.quantiles, self.copula):
                head.weight *= 0.1
                head.bias.zero_()
            steps = self.quantiles.bias.view(horizons, -1)
            steps += far[:, None] - 1.7
            steps[:, CENTRE] = 0
            loadings = self.copula.bias.view(horizons, -1)
            loadings[:, :FACTORS] = self.basis.T * torch.tensor([3, 1.5, 0.8, 0.5])
            loadings[:, -1] = 0.4

    def forward(self, inputs: Tensor, guides: Tensor) -> tuple[Tensor, Tensor]:
        """Quantiles (rows, horizons, knots), relative to the base, and the last hidden layer."""
        rows, count, horizons = guides.shape
        hidden = torch.relu(self.first(inputs))
        if self.training:  # one mask for eight rows, since drawing them is the slowest step
            kept = (torch.rand(rows // 8, hidden.shape[1]) > _DROPOUT) / (1 - _DROPOUT)
            hidden = hidden * kept.repeat(8, 1)
        hidden = hidden + torch.relu(self.second(hidden))
        gates = self.gates(hidden).view(rows, count, _BASIS) @ self.basis
        outputs = self.quantiles(hidden).view(rows, horizons, len(KNOTS))
        median = outputs[..., CENTRE] + (gates * guides).sum(dim=1)
        return median[..., None] + outputs.clamp(max=1.5).exp() @ _STEPS, hidden


def _step_matrix() -> Tensor:
    """Sums positive steps outwards from the median into each knot's distance from it."""
    steps = torch.zeros(len(KNOTS), len(KNOTS))
    for step in range(CENTRE):
        steps[step, : CENTRE - step] = -1
        steps[CENTRE + 1 + step, CENTRE + 1 + step :] = 1
    return steps


_STEPS = _step_matrix()


def train(data: Examples, settings: Settings, seed: int) -> dict[str, Array]:
    """Fits the quantiles by pinball loss and then the copula by likelihood. Gives the weights as NumPy takes them."""
    torch.manual_seed(seed)
    steps, width, decay, input_noise = settings
    inputs, guides, targets, weights = map(torch.from_numpy, data)
    network = Network(inputs.shape[1], guides.shape[1], guides.shape[2], width)
    near = (1 + torch.arange(guides.shape[2])) ** -0.8
    levels = torch.tensor(KNOTS, dtype=torch.float32)
    jitter = torch.randn(8 * _BATCH, inputs.shape[1])
    optimiser = torch.optim.AdamW(network.parameters(), _RATE, weight_decay=decay, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, _RATE, total_steps=steps, pct_start=0.1)
    for _ in range(steps):
        rows = torch.randint(len(inputs), (_BATCH,))
        truth = targets[rows]
        knots, _ = network(
            inputs[rows].float() + input_noise * jitter[torch.randint(len(jitter), (_BATCH,))],
            guides[rows].float(),
        )
        # The pinball loss is piecewise linear, so its gradient is given directly.
        # Errors are relative to the range, as scores are, so that steady series get their share of the fit.
        # The upper limit keeps that of new outbreaks, whose ranges are the widest.
        ranges = (knots[:, :4, CENTRE + 2] - knots[:, :4, CENTRE - 2]).detach().mean(dim=1)
        sharp = 1 / ranges.clamp(0.15, 0.9)
        counted = truth.isfinite() * near * (weights[rows] * sharp / sharp.sum())[:, None]
        gradient = ((knots.detach() > truth[..., None]).float() - levels) * _KNOT_WEIGHTS * counted[..., None]
        optimiser.zero_grad()
        knots.backward(gradient)
        nn.utils.clip_grad_norm_(network.parameters(), 5.0)
        optimiser.step()
        schedule.step()
    fit_copula = _fit_copula if guides.shape[2] > 1 else _fit_lasting_errors
    fit_copula(network.eval(), inputs, guides, targets, min(steps // 8, 1000))
    return {
        name: (value.T if name.endswith("weight") else value).numpy().astype(np.float16)
        for name, value in network.state_dict().items()
    }


def _fit_copula(network: Network, inputs: Tensor, guides: Tensor, targets: Tensor, steps: int) -> None:
    """Maximum likelihood of a Gaussian factor copula, on the normal scores of the outcomes."""
    complete = targets.isfinite().all(dim=1).nonzero()[:, 0]
    optimiser = torch.optim.Adam(network.copula.parameters(), 3e-3)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, steps)
    for _ in range(steps):
        rows = complete[torch.randint(len(complete), (256,))]
        with torch.no_grad():
            knots, hidden = network(inputs[rows].float(), guides[rows].float())
            scores = _normal_scores(knots, targets[rows])
        raw = network.copula(hidden).view(*scores.shape, FACTORS + 1)
        shared, own = raw[..., :-1], raw[..., -1].abs() + 0.05
        size = (shared**2).sum(dim=2) + own**2
        law = torch.distributions.LowRankMultivariateNormal(
            torch.zeros_like(scores), shared / size.sqrt()[..., None], own**2 / size, validate_args=False
        )
        optimiser.zero_grad()
        (-law.log_prob(scores).mean()).backward()
        optimiser.step()
        schedule.step()


def _fit_lasting_errors(
    network: Network, inputs: Tensor, guides: Tensor, targets: Tensor, steps: int
) -> None:
    """The same for a network that answers for one lead at a time. Each factor is an autoregression over the leads."""
    dates = targets.view(-1, LEADS).isfinite().all(dim=1).nonzero()[:, 0]
    memories = torch.tensor(MEMORIES, dtype=torch.float32)
    optimiser = torch.optim.Adam(network.copula.parameters(), 1e-2)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, steps)
    for _ in range(steps):
        rows = (dates[torch.randint(len(dates), (256, 1))] * LEADS + torch.arange(LEADS)).ravel()
        with torch.no_grad():
            knots, hidden = network(inputs[rows].float(), guides[rows].float())
            scores = _normal_scores(knots, targets[rows]).view(-1, LEADS)
            years = inputs[rows, 0].float().view(-1, LEADS) / 2  # the first input is twice the lead
            apart = (years[:, :, None] - years[:, None]).abs()
        raw = network.copula(hidden).view(-1, LEADS, FACTORS + 1)
        shared, own = raw[..., :-1], raw[..., -1].abs() + 0.05
        size = ((shared**2).sum(dim=2) + own**2).sqrt()
        shared = shared / size[..., None]
        covariance = (shared[:, :, None] * shared[:, None] * (-apart[..., None] / memories).exp()).sum(dim=3)
        law = torch.distributions.MultivariateNormal(
            torch.zeros_like(scores), covariance + torch.diag_embed((own / size) ** 2), validate_args=False
        )
        optimiser.zero_grad()
        # A lead that was drawn twice would have the same error twice, which no law with noise explains.
        (-law.log_prob(scores)[(apart == 0).sum(dim=(1, 2)) == LEADS].mean()).backward()
        optimiser.step()
        schedule.step()


def _normal_scores(knots: Tensor, truth: Tensor) -> Tensor:
    """Where each outcome lies among its quantiles, as a standard normal deviate."""
    normal, truth = torch.tensor(NORMAL_KNOTS, dtype=torch.float32), truth[..., None]
    above = torch.searchsorted(knots, truth).clamp(1, len(KNOTS) - 1)
    low, high = knots.gather(2, above - 1), knots.gather(2, above)
    share = (truth - low) / (high - low + 1e-6)
    return (normal[above - 1] + share * (normal[above] - normal[above - 1])).clamp(-3, 3)[..., 0]
