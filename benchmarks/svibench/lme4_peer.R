# Fits one mixed model twice with lme4, and prints its times and estimates as tab-separated lines.
# Usage: Rscript lme4_peer.R FILE FORMULA FAMILY SETTINGS
suppressMessages(library(lme4))
arguments <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(arguments[1], stringsAsFactors = TRUE)
formula <- as.formula(arguments[2])
family <- arguments[3]
settings <- eval(parse(text = paste0("list(", arguments[4], ")")))

fit_once <- function() {
  if (family == "gaussian") {
    return(lmer(formula, rows, control = do.call(lmerControl, settings)))
  }
  control <- do.call(glmerControl, settings[names(settings) != "nAGQ"])
  glmer(formula, rows, family, control = control, nAGQ = if (is.null(settings$nAGQ)) 1 else settings$nAGQ)
}

line <- function(...) writeLines(paste(..., sep = "\t"))
for (turn in c("firstSeconds", "laterSeconds")) {
  seconds <- system.time({
    fit <- fit_once()
    errors <- sqrt(diag(as.matrix(vcov(fit))))
  })[["elapsed"]]
  line("time", turn, seconds)
}
line("mean", names(fixef(fit)), fixef(fit))
line("error", names(fixef(fit)), errors)
groups <- VarCorr(fit)
line("deviation", paste0("sd(1|", names(groups), ")"), sapply(groups, function(each) attr(each, "stddev")[1]))
