# Rscript test.R paramsweep.R, in a scratch folder, with the tool on the PATH or in PARAMSWEEP_EXECUTABLE.
source(commandArgs(trailingOnly = TRUE)[1])
options(warn = 2)

# A row agrees with deSolve's solution, and each column has R's own type.
rates <- c(prey = "alpha * prey - beta * prey * predator", predator = "delta * prey * predator - gamma * predator")
fixed <- list(beta = 0.5, delta = 0.25, gamma = 0.75)
alphas <- c(1 / 3, 0.1 + 0.2, 1.1)
rows <- suppressMessages(paramsweep(
  equations = rates, parameters = c(list(alpha = alphas), fixed), initial = c(prey = 4, predator = 2),
  time = list(end = 60), solver = list(tolerance = 1e-10), extinction = list(threshold = c(predator = 0.5))
))
formulas <- parse(text = rates)
derivatives <- function(t, state, values) list(vapply(formulas, eval, 0, c(as.list(state), values)))
solved <- deSolve::ode(
  c(prey = 4, predator = 2), c(seq(0, 8, by = 0.002), 60), derivatives, c(alpha = 1.1, fixed),
  rtol = 1e-11, atol = 1e-11
)
stopifnot(
  abs(rows$prey_final[3] / solved[nrow(solved), "prey"] - 1) < 1e-6,
  abs(rows$predator_final[3] / solved[nrow(solved), "predator"] - 1) < 1e-6,
  abs(rows$prey_max[3] / max(solved[, "prey"]) - 1) < 1e-6,
  identical(rows$alpha, alphas),
  identical(rows$row, c(0, 1, 2)),
  identical(rows$extinct, c(TRUE, TRUE, FALSE)),
  identical(rows$extinction_time[3], NA_real_),
  identical(as.character(rows$first_extinct), c("predator", "predator", NA)),
  is.factor(rows$regime), rows$regime == "periodic", "steady" %in% levels(rows$regime),
  identical(rows$peaks_per_period, c(1L, 1L, 1L))
)

# Arguments override a file, whose paths are its own. Data frames, events and awkward text pass through.
dir.create("my models")
writeLines(c("t,inflow", "0,0", "5,0"), "my models/inflow.csv")
writeLines(
  c("equations.x = 'inflow - k * x'", "initial.x = 1", "time.end = 1", "forcing.file = 'inflow.csv'"),
  "my models/it's.toml"
)
points <- data.frame(site = c("=1+1", "# \"\u00e9\", $HOME"), plot = c("7", NA), wet = c(TRUE, NA), k = c(1 / 3, 2))
rows <- suppressMessages(paramsweep(
  "my models/it's.toml", points = points, time = list(end = 2), out = "kept.parquet",
  events = list(list(at = 1, set = list(x = "x / 2")))
))
stopifnot(identical(rows[names(points)], points), abs(rows$x_final - exp(-2 * points$k) / 2) < 1e-6)
stopifnot(file.exists("kept.parquet"))

# Species are matched by name, in whatever order they come. Without competition, each rests at its own K.
species <- c("oak", "ash")
community <- list(
  r = c(1, 1), K = c(ash = 3, oak = 7), A = matrix(c(1, 0, 0, 1), 2, dimnames = list(species, species)),
  start = c(1, 1), names = TRUE
)
warned <- ""
rows <- withCallingHandlers(
  paramsweep(community = community, parameters = list(idle = 1:2), time = list(end = 100)),
  warning = function(condition) {
    warned <<- conditionMessage(condition)
    invokeRestart("muffleWarning")
  }
)
stopifnot(abs(rows$oak_final - 7) < 1e-6, abs(rows$ash_final - 3) < 1e-6)

# The tool's messages are R's, and name the argument.
fault <- tryCatch(paramsweep("logistic", time = list(ned = 1)), error = conditionMessage)
stopifnot(startsWith(fault, "time.ned: 'ned' is not a key"), grepl("Did you mean 'end'", fault))
fault <- tryCatch(paramsweep("logistic", parameters = list(r = c(1, NA))), error = conditionMessage)
stopifnot(fault == "parameters.r: a value is NA or infinite.")
stopifnot(grepl("idle", warned))
