# Fits R's hhh4 to counts.csv and mixing.csv in the folder given, and forecasts 7 days.
# One lag, three intercepts, the last 7 days. Writes fit.csv and quantiles.csv there.
suppressMessages(library(surveillance))
arguments <- commandArgs(trailingOnly = TRUE)
setwd(arguments[1])
paths <- as.integer(arguments[2])
grid <- function(name) unname(as.matrix(read.csv(name, header = FALSE)))
counts <- grid("counts.csv")
weights <- grid("mixing.csv")
share <- as.vector(grid("share.csv"))
last <- nrow(counts)
colnames(counts) <- paste0("p", seq_along(share))

started <- proc.time()
observed <- rbind(counts, matrix(0, 7, ncol(counts)))
# The endemic term is each place's share of all of yesterday's cases.
everywhere <- outer(pmax(c(1, head(rowSums(observed), -1)), 1e-6), share)
everywhere[last + 1:7, ] <- matrix(everywhere[last, ], 7, ncol(counts), byrow = TRUE)
fit <- hhh4(sts(observed), list(
  ar = list(f = ~1),
  ne = list(f = ~1, weights = weights),
  end = list(f = ~1, offset = everywhere),
  family = "NegBin1",
  subset = max(2, last - 6):last
))
futures <- simulate(fit, nsim = paths, seed = 1, y.start = counts[last, ], subset = last + 1:7)
levels <- c(0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975)
quantiles <- t(apply(apply(futures, c(2, 3), sum), 1, quantile, levels))
spent <- proc.time() - started

values <- c(exp(coef(fit)[1:3]), 1 / coef(fit)[4], spent[["user.self"]] + spent[["sys.self"]])
write.table(values, "fit.csv", row.names = FALSE, col.names = FALSE)
write.table(quantiles, "quantiles.csv", sep = ",", row.names = FALSE, col.names = FALSE)
