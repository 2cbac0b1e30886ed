"""Training each convention's rankers: one that has every feature, and cheaper ones that read before it."""

from collections.abc import Sequence

from ...methods import CONVENTIONS
from ...methods.ensemble.network import Network, group_of
from ...methods.ensemble.score import FEATURE_STAGES
from ...methods.ensemble.settings import EnsembleSettings
from ...methods.ensemble.spelling_table import CONVENTION_FEATURE
from .examples import MULTILEXNORM, STANDARD
from .fitting import RankingData, Schedule, fit, mean_of

STUDENT_EPOCHS = 6
TEACHER_DECAY = 0.25  # with less, longer training fits the labelled fields at the cost of new ones
SPECIALISTS, SPECIALIZING, SMALL_SPECIALIST = 3, Schedule((), 2, 0.1, 0.0005), Schedule((), 8, 0.2)
FOLLOWING = Schedule((), 6, 0.0, 0.001)


def fit_rankers(data: RankingData, settings: EnsembleSettings) -> dict[str, list[Network]]:
    """The last ranker is the mean of several networks. The cheaper ones learn to answer as it does."""
    is_benchmark = data.features[data.sizes.cumsum() - 1, data.names.index(CONVENTION_FEATURE)] > 0
    without = {*settings.without, *(stage.group for stage in FEATURE_STAGES if "gap" in settings.without)}
    data = data.seeing({*map(group_of, data.names)} - without)
    schedule, seed = (
        Schedule(settings.hidden, settings.epochs, settings.dropout, weight_decay=TEACHER_DECAY),
        1000 * settings.seed,
    )
    teachers = [fit(data, schedule, seed + number) for number in range(settings.networks)]
    taught, groups = data.taught_by(teachers), teachers[0].groups
    standard = [mean_of(teachers)]
    for stage in (stage for stage in reversed(FEATURE_STAGES) if stage.group not in without):
        groups -= {stage.group}
        standard.insert(0, fit(taught.seeing(groups), Schedule(settings.hidden, STUDENT_EPOCHS), seed))
    rankers = {CONVENTIONS[STANDARD]: standard}
    if is_benchmark.any():
        # Which word to put in does not depend much on the convention, so all rows with a target help.
        data = data.only(is_benchmark | ~data.may_keep)
        last = _specialist(data, teachers[:SPECIALISTS], settings.hidden, seed)
        taught = data.taught_by([last])
        early = [fit(taught.seeing(start.groups), FOLLOWING, seed, start=start) for start in standard[:-1]]
        rankers[CONVENTIONS[MULTILEXNORM]] = [*early, last]
    return rankers


def _specialist(
    data: RankingData, generalists: Sequence[Network], hidden: Sequence[int], seed: int
) -> Network:
    """For the convention with few labels: the mean of fine-tuned general networks and of new ones."""
    anew = SMALL_SPECIALIST._replace(hidden=[max(width // 2, 1) for width in hidden])
    tuned = [fit(data, SPECIALIZING, seed, start=start) for start in generalists]
    return mean_of([*tuned, *(fit(data, anew, seed + number) for number in range(len(generalists)))])
