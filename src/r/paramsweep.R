#' Solve every point of a sweep, and return a row for each
#'
#' Writes its arguments as a sweep file, and runs the executable `paramsweep` on it. It needs only base R.
#'
#' @param model A built-in model's name, a sweep file or an XPPAUT file. It may be left out.
#' @param ... Tables of the sweep file, as named lists, which override the model: `parameters = list(alpha = 1:3)`,
#'   `time = list(end = 100)`, `events = list(list(every = 10, set = list(prey = "prey / 2")))`. A vector of several
#'   numbers is an axis, and `I(2)` is an axis of one. `points`, `data` and `forcing` take a data frame or a path.
#' @param out A Parquet or CSV file, or a folder, that keeps the result. A stopped run then goes on when called again.
#' @param options More options of `paramsweep run`, such as `c("--threads", "2", "--force")`.
#' @param executable The tool's path. By default it is PARAMSWEEP_EXECUTABLE, or else is found on the PATH.
#' @return A data frame. Nulls are NA, booleans are logicals, and categories are factors. The tool's errors, warnings
#'   and notes become R's errors, warnings and messages.
#' @examples
#' rows <- paramsweep("lotka-volterra", parameters = list(alpha = seq(0.5, 2, by = 0.5)), time = list(end = 100))
paramsweep <- function(model = NULL, ..., out = NULL, options = character(),
                       executable = Sys.getenv("PARAMSWEEP_EXECUTABLE", "paramsweep")) {
  folder <- tempfile("paramsweep-")
  dir.create(folder)
  folder <- normalizePath(folder)
  on.exit(unlink(folder, recursive = TRUE))

  # Writing the sweep file

  # Seventeen digits give back the very same double.
  digits <- function(x) sprintf("%.17g", as.double(x))

  quoted <- function(text) {
    codes <- utf8ToInt(enc2utf8(text))
    is_plain <- codes >= 32 & codes < 127 & !codes %in% utf8ToInt("\"\\")
    characters <- ifelse(is_plain, intToUtf8(codes, multiple = TRUE), sprintf("\\U%08X", codes))
    paste0("\"", paste(characters, collapse = ""), "\"")
  }

  toml <- function(value, place) {
    listed <- function(items) paste0("[", paste(vapply(items, toml, "", place), collapse = ", "), "]")
    if (is.factor(value) || is.data.frame(value) || !(is.list(value) || is.atomic(value)) || is.null(value)) {
      stop(place, ": give numbers, a formula as text, or a list.", call. = FALSE)
    }
    if (is.atomic(value) && any(is.na(value) | is.infinite(value))) {
      stop(place, ": a value is NA or infinite.", call. = FALSE)
    }
    if (is.matrix(value)) {
      return(listed(lapply(seq_len(nrow(value)), function(i) I(unname(value[i, ])))))
    }
    # The names of a numeric vector are no table in an axis, where quantile() or coef() may have left them.
    is_axis <- is.numeric(value) && grepl("^(parameters|initial|community)\\.", place)
    if (!is.null(names(value)) && !is_axis) {
      pairs <- paste(vapply(names(value), quoted, ""), "=", vapply(value, toml, "", place))
      return(paste0("{ ", paste(pairs, collapse = ", "), " }"))
    }
    if (is.list(value) || length(value) != 1 || inherits(value, "AsIs")) {
      return(listed(unclass(value)))
    }
    if (is.logical(value)) tolower(value) else if (is.numeric(value)) digits(value) else quoted(as.character(value))
  }

  full_path <- function(path) {
    path <- path.expand(path)
    if (grepl("^([/\\\\]|[A-Za-z]:)", path)) path else file.path(getwd(), path)
  }

  cells <- function(column) {
    text <- if (is.numeric(column) || is.logical(column)) digits(column) else enc2utf8(as.character(column))
    ifelse(is.na(column), "", paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\""))
  }

  # The path of a table. With its row numbers first, no line can be taken for a comment.
  table_file <- function(table, name) {
    if (!is.data.frame(table)) {
      return(full_path(table))
    }
    header <- paste(c("", cells(names(table))), collapse = ",")
    rows <- do.call(paste, c(list(seq_len(nrow(table))), unname(lapply(table, cells)), sep = ","))
    path <- file.path(folder, name)
    writeLines(c(header, rows), path, useBytes = TRUE)
    if (is.null(out) || name != "sampling.table") {
      return(path)
    }
    # A result records the path of its points, so a run can go on only if the same points have the same path.
    kept <- paste0(full_path(out), ".points-", substr(tools::md5sum(path), 1, 8), ".csv")
    file.copy(path, kept, overwrite = TRUE)
    kept
  }

  # The tool matches the names of a community's species only in a file.
  species_file <- function(value, name) {
    if (is.character(value)) {
      return(full_path(value))
    }
    if (is.logical(value) || is.list(value) && !is.data.frame(value)) {
      return(value)
    }
    numbers <- as.matrix(value)
    if (is.null(dimnames(numbers))) {
      return(value)
    }
    lines <- apply(cbind(cells(rownames(numbers)), matrix(digits(numbers), nrow(numbers))), 1, paste, collapse = ",")
    header <- if (!is.null(colnames(numbers))) {
      paste(c(if (!is.null(rownames(numbers))) "", cells(colnames(numbers))), collapse = ",")
    }
    writeLines(c(header, lines), file.path(folder, name), useBytes = TRUE)
    file.path(folder, name)
  }

  # Dotted keys, one to a line, keep the order of the axes and let a line name its argument.
  lines_of <- function(name, table) {
    if (name == "points") {
      return(lines_of("sampling", list(table = table)))
    }
    if (name %in% c("data", "forcing") && (is.data.frame(table) || is.character(table) && is.null(names(table)))) {
      table <- list(file = table)
    }
    if (is.null(names(table)) || name == "events") {
      return(structure(paste(quoted(name), "=", toml(table, name)), names = name))
    }
    places <- paste0(name, ".", names(table))
    lines <- vapply(seq_along(table), function(i) {
      value <- table[[i]]
      if (places[i] %in% c("sampling.table", "data.file", "forcing.file")) value <- table_file(value, places[i])
      if (name == "community") value <- species_file(value, places[i])
      paste0(quoted(name), ".", quoted(names(table)[i]), " = ", toml(value, places[i]))
    }, "")
    structure(lines, names = places)
  }

  tables <- Filter(Negate(is.null), list(...))
  if (length(tables) > 0 && (is.null(names(tables)) || any(names(tables) == ""))) {
    stop("Name each table, as in parameters = list(alpha = 1).", call. = FALSE)
  }
  name <- "sweep"
  if (!is.null(model)) {
    name <- tools::file_path_sans_ext(basename(model))
    is_name <- grepl("^[[:alnum:]_-]+$", model) && !utils::file_test("-f", model)
    tables <- c(list(model = if (is_name) model else full_path(model)), tables)
  }
  lines <- c(character(), unlist(unname(Map(lines_of, names(tables), tables))))
  sweep_file <- file.path(folder, paste0(name, ".toml"))
  writeLines(lines, sweep_file)

  # Running the tool

  columns_file <- file.path(folder, "rows.cols")
  log_file <- file.path(folder, "messages.txt")
  result <- if (is.null(out)) file.path(folder, "rows.parquet") else full_path(out)
  words <- c(if (endsWith(executable, ".dll")) "dotnet", path.expand(executable),
             "run", sweep_file, "--out", result, "--cols", columns_file, options)
  if (!nzchar(Sys.which(words[1]))) {
    stop("Cannot find '", words[1], "'. Put it on the PATH, or give its path as executable.", call. = FALSE)
  }
  status <- system2(words[1], shQuote(words[-1]), stdout = FALSE, stderr = log_file)

  log <- iconv(paste(readLines(log_file, warn = FALSE), collapse = "\n"), "UTF-8", "UTF-8", sub = "?")
  for (i in seq_along(lines)) {
    log <- gsub(paste0(sweep_file, ":", i, ":"), paste0(names(lines)[i], ":"), log, fixed = TRUE)
  }
  log <- gsub(file.path(folder, ""), "", gsub(sweep_file, name, log, fixed = TRUE), fixed = TRUE)
  # A message goes on over the lines that are indented, and a line of progress begins with its percentage.
  for (text in strsplit(gsub("(^|\n) *[<>]?[0-9.]+%  [^\n]*", "", log), "\n(?! )", perl = TRUE)[[1]]) {
    if (startsWith(text, "error: ")) stop(sub("error: ", "", text), call. = FALSE)
    if (startsWith(text, "warning: ")) warning(sub("warning: ", "", text), call. = FALSE)
    if (startsWith(text, "note: ")) message(text)
  }
  if (status != 0) {
    stop("paramsweep ended with exit code ", status, ".\n", log, call. = FALSE)
  }

  # Reading the rows. kernels-docs/storage.md gives the format.

  connection <- file(columns_file, "rb")
  on.exit(close(connection), add = TRUE, after = FALSE)
  integers <- function(count, ...) readBin(connection, "integer", count, endian = "little", ...)

  strings <- function() {
    sizes <- integers(2)
    text <- readBin(readBin(connection, "raw", sizes[2]), "character", sizes[1])
    Encoding(text) <- "UTF-8"
    text
  }

  # R has no 64-bit integers, so a row's number is put together from four parts.
  values <- function(type, count) switch(type,
    text = strings(),
    row = colSums(matrix(integers(4 * count, size = 2, signed = FALSE), 4) * 65536^(0:3)),
    readBin(connection, "double", count, endian = "little")
  )

  typed <- function(column, type, levels) switch(type,
    text = replace(column, column == "", NA),
    flag = column == 1,
    count = as.integer(column),
    label = factor(levels[column + 1], levels),
    replace(column, is.nan(column), NA)
  )

  if (!identical(strings(), "paramsweep columns 1")) {
    stop("The executable is of another version than this function.", call. = FALSE)
  }
  headings <- strings()
  types <- strings()
  levels <- lapply(types, function(type) if (type == "label") strings())
  groups <- list()
  while (length(count <- integers(1)) == 1) {
    groups[[length(groups) + 1]] <- lapply(types, values, count)
  }
  columns <- Map(typed, do.call(Map, c(list(c), groups)), types, levels)
  rows <- list2DF(structure(columns, names = headings))

  # The points' own text, factors, logicals and dates are put back, since a CSV file does not keep them as they are.
  points <- tables[["points"]]
  if (is.data.frame(points)) {
    positions <- rows$row %/% (nrow(rows) / nrow(points)) + 1
    for (heading in names(Filter(Negate(is.numeric), points))) {
      # Of two headings such as "a" and "a_table", either's column could be taken for the other's.
      similar <- setdiff(c(paste0(heading, "_table"), sub("_table$", "", heading)), heading)
      name <- intersect(c(paste0(heading, "_table"), heading), names(rows))[1]
      if (is.na(name) || any(similar %in% names(points))) next
      own <- points[[heading]][positions]
      # A heading that set a parameter was not carried, and a column of that name is then another one.
      numbers <- suppressWarnings(as.double(if (is.logical(own)) own else as.character(own)))
      if (is.character(rows[[name]]) || identical(as.double(rows[[name]]), numbers)) rows[[name]] <- own
    }
  }
  rows
}
