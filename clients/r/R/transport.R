# One call of the HTTP API.

ap_connect <- function(url, token = Sys.getenv("ANTIPHON_TOKEN"), ca = Sys.getenv("ANTIPHON_CA")) {
  if (!is_string(url) || !grepl("^https?://[^/?#@[:space:]]+(/[^?#[:space:]]*)?$", url)) {
    invalid("the address must look like https://HOST:PORT, with no ? or #; pass the token apart")
  }
  token <- checked_token(token)
  ca <- if (!is.null(ca) && !identical(ca, "")) checked_file(ca)
  local <- grepl("^https?://(localhost|127(\\.[0-9]+){3}|\\[::1\\])(:[0-9]+)?(/|$)", url, ignore.case = TRUE)
  if (startsWith(url, "http:") && !local) {
    warning("http:// sends your token in the clear; use https://", call. = FALSE)
  }
  # str() and dput() do not look inside an environment.
  secret <- list2env(list(token = token), parent = emptyenv())
  structure(list(url = sub("/+$", "", url), ca = ca, local = local, secret = secret), class = "antiphon_hub")
}

print.antiphon_hub <- function(x, ...) {
  cat("Antiphon server at ", x$url, "\n", sep = "")
  invisible(x)
}

is_string <- function(value) is.character(value) && length(value) == 1 && !is.na(value)

checked_token <- function(token) {
  if (!is_string(token) || !nzchar(trimws(token))) {
    invalid("pass a token, or set ANTIPHON_TOKEN")
  }
  if (!grepl("^[!-~]+$", trimws(token), perl = TRUE)) {
    invalid("a token has only ASCII characters, and no space")
  }
  trimws(token)
}

checked_file <- function(ca) {
  if (!is_string(ca) || !file.exists(ca)) {
    invalid("ca, or ANTIPHON_CA, must name a PEM file of certificates")
  }
  normalizePath(ca)
}

# With a body it is a POST. It follows no redirect, so the token goes to this address and no other.
handle_of <- function(hub, path, body, seconds) {
  if (!inherits(hub, "antiphon_hub")) {
    invalid("the first argument must be what ap_connect() returns")
  }
  handle <- curl::new_handle(url = paste0(hub$url, path), followlocation = FALSE, timeout_ms = 1000 * seconds)
  if (hub$local) {
    curl::handle_setopt(handle, noproxy = "*")
  }
  if (!is.null(hub$ca)) {
    curl::handle_setopt(handle, cainfo = hub$ca, capath = NULL)
  }
  if (!is.null(body)) {
    json <- jsonlite::toJSON(body, auto_unbox = TRUE, digits = NA)
    curl::handle_setopt(handle, copypostfields = charToRaw(enc2utf8(json)))
  }
  curl::handle_setheaders(
    handle,
    Authorization = paste("Bearer", hub$secret$token), `Content-Type` = "application/json"
  )
}

# Returns the JSON of a success.
call_api <- function(hub, path, body = NULL, seconds = 30) {
  handle <- handle_of(hub, path, body, seconds)
  response <- tryCatch(curl::curl_fetch_memory(paste0(hub$url, path), handle), error = conditionMessage)
  reply_of(hub, response)
}

# Takes curl's response, or its words for why there is none.
reply_of <- function(hub, response) {
  if (is.character(response)) {
    stop(network_failure(hub, response))
  }
  status <- response$status_code
  reply <- json_object(response$content)
  if (!is.null(reply) && status %/% 100 == 2) {
    return(reply)
  }
  known <- if (is_string(reply[["error"]])) reply else list()
  if (status == 407) {
    stop(proxy_refusal())
  }
  if (status %in% 502:504 && !isTRUE(known[["error"]] %in% c("too-few-users", "timed-out", "storage"))) {
    cause <- sprintf("it is overloaded, or a gateway cannot reach it (HTTP %d)", status)
    stop(no_answer(hub, cause, "antiphon_gateway"))
  }
  stop(failure_of(status, known))
}

json_object <- function(bytes) {
  reply <- tryCatch(
    jsonlite::parse_json(iconv(rawToChar(bytes), "UTF-8", "UTF-8")),
    error = function(problem) NULL
  )
  if (!is.null(names(reply))) reply
}

network_failure <- function(hub, cause) {
  if (grepl("certificate has expired", cause, fixed = TRUE)) {
    failure(paste("the certificate of", hub$url, "has expired; have it renewed"), "antiphon_unreachable")
  } else if (grepl("certificate", cause, fixed = TRUE)) {
    failure(paste("the certificate of", hub$url, "is not trusted:", cause), "antiphon_unreachable")
  } else if (grepl("(response|code) 407", cause)) {
    proxy_refusal()
  } else {
    no_answer(hub, cause)
  }
}

proxy_refusal <- function() {
  failure("the proxy wants a password, or refuses the one given (HTTP 407)", "antiphon_unreachable")
}
