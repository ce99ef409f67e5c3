import pytest

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.preferences import Preferences
from atc_desktop.exercise.working_position import WorkingPosition
from tests.exercise.manual_scheduler import ManualScheduler
from tests.exercise.situations import crossing


@pytest.fixture
def scheduler():
    return ManualScheduler()


@pytest.fixture
def position(scheduler):
    """KLM12 and BAW7 in conflict, with the forecast made and nothing selected."""
    position = WorkingPosition(crossing(), Preferences(), scheduler)
    position.set_planner_ready()
    scheduler.finish_all()
    return position


@pytest.fixture
def adviser(position, scheduler):
    """With the advice for KLM12 on screen, and no job pending."""
    adviser = Adviser(position, scheduler)
    position.select("KLM12")
    scheduler.finish_all()
    return adviser


@pytest.fixture
def notices(position):
    notices = []
    position.notice.connect(lambda text: notices.append(text))
    return notices


@pytest.fixture
def errors(position):
    errors = []
    position.job_failed.connect(lambda error: errors.append(error))
    return errors


@pytest.fixture
def fly(position):
    """Lets the traffic fly for some seconds and pauses, without finishing any job."""

    def fly(seconds):
        position.set_running(True)
        position.advance(seconds / position.clock.rate)
        position.set_running(False)

    return fly


@pytest.fixture
def logged(position):
    """Gives the events of one kind."""
    return lambda kind: [event for event in position.exercise.log.events if event.kind == kind]
