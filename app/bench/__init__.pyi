from .campaign import (
    campaign_standings as campaign_standings,
    read_campaign as read_campaign,
    run_campaign as run_campaign,
    tabulate_campaign as tabulate_campaign,
)
from .comparison import Comparison as Comparison, compare as compare
from .curves import ProfileStep as ProfileStep, performance_profile as performance_profile
from .judging import judge as judge
from .leaderboard import Standing as Standing
from .records import Run as Run, RunStatus as RunStatus, to_frame as to_frame
from .summary import Summary as Summary, summarise as summarise
from .tables import latex_table as latex_table, markdown_table as markdown_table
