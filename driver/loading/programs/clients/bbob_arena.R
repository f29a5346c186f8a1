# The problem of this trial, in R. Call it once. It calls set.seed. hill_climber.R shows its use.
#
#   p$dimension, p$budget, p$seed, p$objectives, p$constraints   numbers
#   p$lower, p$upper, p$initial, p$integrality                   vectors
#   p$f(x)              the value at a vector x
#   p$f(X, "rows")      the value at each row, which is the default; two objectives give two columns
#   p$f(X, "columns")   the value at each column; two objectives give two rows
#   p$g(...)            the constraints, as a matrix for a matrix. Feasible is none above 0.
#   p$option("step", 0.5)   the option of --solver SCRIPT,step=VALUE, or else 0.5
#   p$record("sigma", s)    notes a number of your own, for the report to plot
#
# When the trial is over, the call that asks for more ends the program.
bbob_arena <- function() {
  input <- file("stdin", "r")
  read_line <- function() {
    line <- readLines(input, 1)
    if (!length(line)) quit(save = "no", status = 0)
    line
  }
  numbers <- function(text) as.numeric(strsplit(text, " ", fixed = TRUE)[[1]])
  first <- function(text) sub(" .*", "", text)
  rest <- function(text) sub("^[^ ]* ?", "", text)

  p <- list()
  options <- list()
  while (nzchar(line <- read_line())) {
    if (first(line) == "option") {
      options[[first(rest(line))]] <- rest(rest(line))
    } else {
      p[[first(line)]] <- suppressWarnings(numbers(rest(line)))
    }
  }
  p$integrality <- p$integrality > 0
  set.seed(p$seed)

  output <- getConnection(1)  # stdout() would follow sink and capture.output
  send <- function(line) {
    writeLines(c("", line), output)  # the first break ends any line that the solver has begun
    flush(output)
  }
  settled <- FALSE  # whether a batch has shown that the points are rows, or the user is told

  ask <- function(kind, x, each, layout) {
    in_columns <- identical(layout, "columns")
    if (!in_columns && !is.null(layout) && !identical(layout, "rows")) {
      stop("after the points, p$", kind, ' takes only "rows" or "columns"')
    }
    if (in_columns && is.matrix(x)) x <- t(x)
    several <- is.matrix(x) && ncol(x) == p$dimension
    if (!several && length(x) != p$dimension) {
      stop("a point is ", p$dimension, " numbers. For a matrix, write p$", kind, '(X, "rows") or p$',
           kind, '(X, "columns"), for where the points are')
    }
    n <- if (several) nrow(x) else 1
    if (is.null(layout) && n > 1 && !settled) {
      settled <<- TRUE
      if (n == p$dimension) {
        send(paste("@note A square matrix was read with a point in each row. Write",
                   'p$f(X, "columns") if that is wrong, and else p$f(X, "rows").'))
      }
    }
    values <- numeric()
    if (n * each > 0) {
      text <- chartr(",", ".", sprintf("%.17g", as.double(t(x))))
      send(paste0("@", kind, " ", paste(text, collapse = " ")))
      values <- numbers(read_line())
    }
    if (!several || (kind == "f" && each == 1)) return(values)
    if (in_columns) matrix(values, each, n) else matrix(values, n, each, byrow = TRUE)
  }
  p$f <- function(x, layout = NULL) ask("f", x, p$objectives, layout)
  p$g <- function(x, layout = NULL) ask("g", x, p$constraints, layout)
  p$record <- function(name, value) {
    if (!is.character(name) || length(name) != 1 || grepl("[\r\n]", name) ||
        !(is.numeric(value) || is.logical(value)) || length(value) != 1) {
      stop("p$record takes a name on one line, and one real number")
    }
    text <- if (is.na(value)) "nan" else chartr(",", ".", sprintf("%.17g", as.double(value)))
    invisible(send(paste("@record", name, text)))
  }
  p$option <- function(name, default) {
    text <- options[[name]]
    if (is.null(text)) return(default)
    if (is.character(default)) return(text)
    if (text %in% c("true", "false")) return(text == "true")
    value <- suppressWarnings(as.numeric(text))
    if (is.na(value)) stop("the option ", name, " takes a number, not ", text)
    value
  }
  p
}
