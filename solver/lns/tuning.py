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
SAMPLED_ROUTES_IN_CONSTRUCTION = 256
# How far an unfinished candidate may overshoot, since short cuts and better depots may yet bring
# it back. Diversifying moves are there for short cuts, so they get more.
OVERSHOOT = 0.4
DIVERSIFYING_OVERSHOOT = 10.0

# The choice of a move. Each has the share from the line above up to its own. Strings have the rest.
UP_TO_TRAILER_CHANGE = 0.005
UP_TO_SUPPLIES = 0.045
UP_TO_TRUCKS = 0.065
UP_TO_EMPTY_TAILS = 0.125
UP_TO_BLOCKS = 0.28
UP_TO_LOADED_TAILS = 0.36
UP_TO_EJECTION = 0.8
RELAUNCH_PROBABILITY = 0.005  # before all others, while requests are unserved
# Before all others, with outings.
OPTION_CHANGE_PROBABILITY = 0.04
EMPTYING_PROBABILITY = 0.02

# The moves.
STRING_WEIGHT_OF_WAITING = 0.4
STRING_NOISE = 2.0  # times a route's distance from the seed
STRING_ABOARD_PROBABILITY = 0.4
EJECTION_ROUTES = 2
EJECTION_STRING_LENGTH = 7
EJECTION_PASSAGE_LENGTH = 9
EJECTION_NOISE = 0.45
TAIL_PARTNERS_TRIED = 3
TAIL_SWAP_BACK_PROBABILITY = 0.75
TAIL_LONGEST_SWAPPED = 14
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
RESERVED_SHARE = 0.8  # of what the requests still to come usually cost
FORGETTING = 0.1  # by which a request's usual cost may rise at each insertion

# The objective as prices: ample, yet small enough to leave the last metre visible in a float.
LONGEST_LEGS_A_TRUCK_SAVES = 50
TRUCKS_A_REQUEST_NEEDS = 8
SITES_FOR_THE_TYPICAL_LEG = 1_000

# Fleet minimisation. Under the objective "cost", the annealing sheds cheap trucks by itself.
LEGS_A_TRUCK_WORTH_PURSUING = 3.0
PRICED_FLEET_SHARE = 0.4  # of `SolveParams.fleet_share`
FLEET_TEMPERATURE = 0.25
PATIENCE_WHEN_CLOSE = 0.4  # of the budget, for a goal that is missed by one request
FAR_OFF = 5  # requests from a goal or a bound: too many to find places for one at a time
HARSH_ITERATIONS = 60  # for each request, after which a goal that is far off gets soft penalties
SOFT_TEMPERATURE = 0.07
SOFT_UNSERVED_PENALTY = 3.0
SOFT_ABSENCE_PENALTY = 0.0003
PRIZE_COLLECTING_END = 0.55  # of the budget
PRIZE_COLLECTING_TEMPERATURE = 0.5
PRIZE = 8.0

# The annealing.
TIMED_SHARE = 0.01  # from which its iterations are foreseen
COOLING_STEPS = 20  # with shorter ones, the best trial is mostly the luckiest
TRIAL_ITERATIONS = 25  # of all steps together, times the square of the number of requests
LEAST_TRIAL_ITERATIONS = 250_000
LEAST_TRIALS = 3  # fewer gain less than one trial that has all their time
MOST_TRIALS = 8

SUBSIDISED_LEGS = 2.0  # with a truck and an outing, what a hot plan may lose on one request

# Relaxation. Heat runs from 1 down to 0.
RELAXED_PRICE = 3.0  # of a request or a truck, times the mean travel for a request
RELAXED_ABSENCE_PENALTY = 0.003
FORGIVING = 0.03  # the share of the absences that a batch at full heat strikes off
STRICT_HEAT = 0.1  # below it, a plan that has all its requests back keeps them
# Shares of the annealing. The tightest fleets do not get their requests back, and so turn strict.
LONGEST_BEHIND = 0.5
STRICT_END = 0.15

# Thermal cycling.
CYCLE_ITERATIONS = 0.03  # times the cube of the number of requests
LEAST_CYCLE_ITERATIONS = 4000
SHORTEST_PRICED_CYCLE = 600
PRICED_CYCLES = 36  # for which they are shortened, if need be
LEAST_CYCLES = 30  # of all workers together
LEAST_RELAXED_CYCLES = 90  # unless it is small, a relaxed plan gains more from one long cooling
MOST_CYCLED_REQUESTS = 125  # with more, a cycle spoils as much in one place as it gains in another
CYCLE_TOLERANCE = 1.5  # by which a plan may at first be worse than the one it replaces
FOUNDING_SHARE = 0.25  # of the annealing
NARROWING_SHARE = 2 / 3
LAST_CYCLE_HEAT = 0.2
CYCLE_HEAT_FACTORS = 0.4, 1.4
PERTURBING_PROBABILITY = 0.25
LONGEST_PERTURBING = 0.3  # in cycles
LONGEST_RECOVERY = 2.0

# Decomposition. With less than an iteration would look at, it loses more than it gains.
LEAST_ROUTES_A_PART = 4
LEAST_SAMPLES_A_PART = 0.75
