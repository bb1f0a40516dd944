"""The constants of `lns`, by the part that reads them. `params.py` has those that a user may set.

They were tuned on published and generated instances. Temperatures, penalties and noise are in
*typical legs*, the mean travel between the sites in use. Editing one that a kernel reads compiles
the search again.
"""

# The worker.
BATCH_ITERATIONS = 400
LEAST_BATCHES = 200
# Tiny instances have iterations to spare and few ways between plans. These are added in
# proportion to the probability of a diversifying move.
EXTRA_BLINK_RATE = 0.2
EXTRA_SCANNED_SHARE = 3.5
EXTRA_TEMPERATURE = 20.0

# An iteration.
LEAST_SAMPLED_ROUTES = 8
MOST_SAMPLED_ROUTES = 32
ROUTES_RANKED_FOR_ONE = 5
SAMPLE_ITERATIONS = 20
SAMPLED_ROUTES_IN_CONSTRUCTION = 256
# How far an unfinished candidate may overshoot, since short cuts and better depots may yet bring
# it back. Diversifying moves are there for short cuts, so they get more.
OVERSHOOT = 0.6
DIVERSIFYING_OVERSHOOT = 10.0

# The choice of a move. Each has the share from the line above up to its own. Strings have the rest.
UP_TO_TRAILER_CHANGE = 0.005
UP_TO_SUPPLIES = 0.03
UP_TO_TRUCKS = 0.046
UP_TO_EMPTY_TAILS = 0.095
UP_TO_BLOCKS = 0.22
UP_TO_LOADED_TAILS = 0.425
UP_TO_EJECTION = 0.835
RELAUNCH_PROBABILITY = 0.005  # before all others, while requests are unserved
# Before all others, with outings.
OPTION_CHANGE_PROBABILITY = 0.04
EMPTYING_PROBABILITY = 0.02

# The moves.
STRING_WEIGHT_OF_WAITING = 0.4
STRING_NOISE = 1.0  # times a route's distance from the seed
STRING_ABOARD_PROBABILITY = 0.25
STRING_SPLIT_PROBABILITY = 0.4
EJECTION_ROUTES = 2
EJECTION_STRING_LENGTH = 7
EJECTION_PASSAGE_LENGTH = 9
EJECTION_NOISE = 0.45
TAIL_PARTNERS_TRIED = 3
TAIL_SWAP_BACK_PROBABILITY = 0.75
TAIL_LONGEST_SWAPPED = 20
SUPPLY_NOISE = 0.5
RELAUNCH_REQUESTS = 30
RELAUNCH_TRUCKS_RATED = 200
RELAUNCH_NOISE = 0.5  # times a truck's rating
REGROW_REQUESTS = 6
REGROW_NODES = 2_000
REGROW_DEPTH = 32
REGROW_OPTIONS_A_BLINK = 8

# The moves for rounds, whose plans have more near rivals than others, and so want less heat.
ROUNDS_TEMPERATURE = 0.4
ROUNDS_SWAP_PROBABILITY = 0.25
ROUNDS_SPLIT_PROBABILITY = 0.25  # that a swap is with an idle truck
ROUNDS_LAUNCH_PROBABILITY = 0.06  # that the call at which strings are removed goes to one
ROUNDS_WEIGHT_OF_TIME = 0.4
ROUNDS_IDLE_BONUS = 0.01

# Repair.
IDLE_TRUCKS_TRIED = 8
RESERVED_SHARE = 0.6  # of what the requests still to come usually cost
FORGETTING = 0.05  # by which a request's usual cost may rise at each insertion

# The objective as prices: ample, yet small enough to leave the last metre visible in a float.
LONGEST_LEGS_A_TRUCK_SAVES = 50
TRUCKS_A_REQUEST_NEEDS = 8
SITES_FOR_THE_TYPICAL_LEG = 1_000

# Fleet minimisation. Under the objective "cost", the annealing sheds cheap trucks by itself.
LEGS_A_TRUCK_WORTH_PURSUING = 3.0
PRICED_FLEET_SHARE = 0.4  # of `SolveParams.fleet_share`
FLEET_TEMPERATURE = 0.15
FAR_OFF = 5  # requests from the bound: too many to find places for one at a time
FAR_OFF_HEAT = 0.55
SHORT_RETRIED = 6  # the most in one iteration, when that far off
SHORT_SCANNED_SHARE = 1 / 3  # of `SolveParams.scanned_share`
MOST_MISSING = 3  # with more, a goal is given up no sooner, until it has had a fair trial
# In *sweeps*, of one iteration for each request.
FAIR_TRIAL = 300
CALMING = 50  # after which the absences grow half as fast
FROZEN = 500  # spent as near to the goal as ever, and no nearer

# The annealing. Heat runs from 1, at `SolveParams.start_temperature`, down to 0.
TIMED_SHARE = 0.01  # from which its iterations are foreseen
TIMED_HEAT = 0.1
COOLING_POWER = 1.5
ITERATIONS_FOR_FULL_HEAT = 600  # for each request. With fewer, a plan would not recover from it
SUBSIDISED_LEGS = 2.0  # with a truck and an outing, what a hot plan may lose on one request

# Thermal cycling.
CYCLE_ITERATIONS = 0.035  # times the cube of the number of requests
LEAST_CYCLE_ITERATIONS = 4000
SHORTEST_PRICED_CYCLE = 600
PRICED_CYCLES = 36  # for which they are shortened, if need be
LEAST_BATCHES_A_CYCLE = 15
LEAST_CYCLES = 12  # fewer gain less than one cooling that has all their time
CYCLES_FOR_ONE_PLAN = 15  # of all workers together
POPULATION_POWER = 0.7  # by which it grows with more cycles
FOUNDING_SHARE = 0.25  # of the annealing
NARROWING_SHARE = 2 / 3
CYCLE_TOLERANCE = 1.5  # by which a plan may at first be worse than the one it replaces
REHEAT = 0.45  # at first. It rises when a cycle ends in the same valley, and falls after a worse
MOST_REHEAT = 1.5
REHEAT_FACTORS = 0.7, 1.3
SAME_VALLEY = 0.03
WARMING = 1.2
CHILLING = 0.96
STALE_SHARE = 0.08  # of the budget, with no new best plan
PURSUIT_PROBABILITY = 0.5  # that a cycle goes to serving more, while the bound leaves room

# Relaxation.
RELAXED_PRICE = 2.0  # of a request or a truck, times the mean travel for a request
RELAXED_ABSENCE_PENALTY = 0.003
LEAST_SEVERITY = 0.2  # by which both are multiplied
MOST_SEVERITY = 20.0  # a cooling that needs more is given up
SEVERITY_GAIN = 15  # by how much its logarithm can change in one cooling
FORGIVING = 0.03  # the share of the absences that a batch at full heat strikes off
LOOSENESS = 0.07  # the share of the requests that is to be out when a cooling begins
TIGHTENING = 0.4  # of that, after a cooling that did not get them back in time
LOOSENING = 1.3  # after one that did
HIGH_STAKE = 0.1  # of the budget, for one cooling
HARD_GOAL_SHARE = 0.04  # of such a cooling. If the last truck took longer to save, it is strict
# Shares that are left of a cooling. From the first, all requests are to be back and stay.
STRICT_SHARE = 0.28
LAST_RELAXED_SHARE = 0.2
WINNING_BACK = 2.0  # the longest pursuit of the requests that are then out, in coolings
CALM_OF_WINNING_BACK = 5.0  # it begins gently, to spare what the cooling has gained

# Decomposition. With less than an iteration would look at, it loses more than it gains.
LEAST_ROUTES_A_PART = 4
LEAST_SAMPLES_A_PART = 0.75
