# Writes R's model.matrix for a table of formulas, which DesignMatrixTest holds ours to. From the repository's root:
#   LC_ALL=C.UTF-8 Rscript scripts/model-matrices.R
library(splines)
library(jsonlite)
icuSetCollate(locale = "en_US")
s <- function(x, df = 4) ns(x, df = df)

frame <- function(n, reach) data.frame(
  y = round(rnorm(n), 2),
  x = round(reach * runif(n, -2, 3), 2),
  unit.price = round(exp(reach * rnorm(n)), 2),
  `my n` = rep_len(c(10, 2, 1000, 2.5, -1), n),
  a = rep_len(c("q", "p", "r"), n),
  b = rep_len(c("no", "no", "Yes", "Yes", "no"), n),
  word = rep_len(c("b", "B", "a b", "ab", "a-c", "A", "_z", "10", "9", "\u00e9t\u00e9", "f", "Eu", "a.b", "et\u00e9"), n),
  flag = rep_len(c(TRUE, FALSE, FALSE, TRUE), n),
  check.names = FALSE)
set.seed(1)
rows <- frame(14, 1)
fresh <- frame(4, 3) # These lie beyond the knots, and are coded as the first rows decided.

formulas <- c(
  "1", "x", "0 + x", "x - 1", "-1 + x + a", "0 + x + 1", "x - 0", "a", "a + b + flag", "0 + a + b", "0 + flag", "word",
  "a:b", "0 + a:b", "a + a:b", "b + a:b", "a * b", "b:a + a + b", "a * b - a", "a * b - a:b", "x:a", "0 + x:a", "x + x:a",
  "a * x", "0 + a * x", "0 + x:a + a:b", "0 + x + x:a", "a:x + a:b", "a:b + a:flag", "a * b * flag", "a:b:x + a:b",
  "x:a:b + x:a:flag", "(a + b + x)^2", "(a + b + x)^3 - a:b", "(x + b + flag + unit.price)^3", "(a + b):(x + flag)",
  "(a + b) * x", "a/b", "a/b/x", "(a + b)/x", "a/(b + x)", "x %in% a", "a + b %in% a", "(x + flag) %in% (a + b)",
  "x + x + a:a", "x^2", "x - (a - 1) + b", ". - word - `my n`", "(. - word - a - `my n`)^2", "`my n` * b",
  "factor(`my n`)", "as.factor(flag)", "factor(x > 0)", "factor(round(x))", "factor(a, levels = c('r', 'q', 'p'))",
  "relevel(factor(a), ref = 'r') * x", "relevel(factor(a), 2)", "x + offset(log(unit.price))",
  "log(unit.price) + log(unit.price,2) + log10(unit.price) + log2(unit.price) + log1p(unit.price) + sqrt(unit.price)",
  "exp(-x) + abs(x) + sin(2*pi*x) + cos(x) + floor(x) + ceiling(x) + sign(x) + tanh(x) + plogis(x) + as.integer(x)",
  "I(x^2) + I(x**3) + I(-x^2) + I(2^-x) + I(x*unit.price) + I(1/unit.price) + I((x+1)/2-3) + I(x%%2) + I(x%/%2)",
  "I(x*1e5) + I(x*0.0001) + I(x*123456.50) + I(x/1000) + I(x*.00012) + I(x*2L) + I(x*1e-20) + I(2^x^2)",
  "I(x>0) + I(x<=1&flag) + I(!flag|x==0) + I(a=='p') + I(a!=b) + I(a%in%c('p','r')) + I(flag*2) + (x > 1)",
  "pmin(x, 1) + pmax(x, 0) + ifelse(flag, x, 0) + as.numeric(flag)",
  "scale(x)", "scale(x) * a", "scale(log(unit.price))", "scale(x, scale = FALSE)", "scale(x, center = FALSE)",
  "scale(x, center = 1, scale = 2)", "ns(x)", "ns(x, df = 3)", "ns(x, 5)", "ns(x, knots = c(-0.5, 1))", "s(x)", "s(x, df = 2)",
  "0 + ns(x, df = 4, intercept = TRUE)", "ns(x, df = 3, Boundary.knots = c(-1, 2))", "ns(x, df = 2) * b", "bs(x)",
  "bs(x, df = 6)", "bs(x, degree = 1, knots = 0)", "bs(x, df = 4, degree = 2)", "0 + bs(x, df = 5, intercept = TRUE)",
  "poly(x, 1)", "poly(x, 4)", "poly(x, degree = 2, raw = TRUE)", "poly(x, 2):poly(unit.price, 2)",
  # R works these out anew for new rows, so only the first rows are compared.
  "I(x - mean(x)) + I(x/sd(x)) + I(x > median(x)) + I((x - min(x))/max(x))", "I(scale(x)^2)", "poly(scale(x)^2, 2)")
recomputes <- function(text) grepl("mean\\(|scale\\(x\\)\\^", text)

case <- function(text) {
  formula <- as.formula(paste("y ~", text))
  first <- model.frame(formula, rows)
  design <- model.matrix(terms(first), first)
  if (!recomputes(text)) {
    known <- terms(first)
    # R keeps the knots only of a call that is named ns.
    if (grepl("^s\\(", text)) attr(known, "predvars")[[3]] <- makepredictcall(first[[2]], quote(ns(x)))
    later <- suppressWarnings(model.frame(known, rbind(rows, fresh)))
    if (!grepl("round", text)) design <- model.matrix(known, later)
  }
  toJSON(list(formula = unbox(text), names = colnames(design), rows = unname(design)), digits = I(10))
}
writeLines(
  c(toJSON(rbind(rows, fresh), dataframe = "columns"), toJSON(unbox(nrow(rows))), sapply(formulas, case)),
  "spark-svi-core/src/test/resources/formulas/model-matrices.jsonl")
