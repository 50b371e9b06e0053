# A real server and three real nodes, over HTTPS on loopback. They share out the rows of survival's flchain.

cohort <- with(survival::flchain, data.frame(
  age, sex = as.character(sex), flc.grp, kappa = pmin(kappa, 6), creatinine = pmin(creatinine, 4),
  futime, death, site = c("St Mary's", "Z\u00fcrich", "west")[seq_along(age) %% 3 + 1],
  seen = as.Date(paste0(sample.yr, "-07-01"))
))

policy <- 'policy {
  gaussian-budget = 900, delta = 1e-6
  columns = [
    { name = age, type = number, min = 50, max = 101 }
    { name = sex, type = text, keys = [F, M] }
    { name = "flc.grp", type = number, min = 1, max = 10 }
    { name = kappa, type = number, min = 0.01, max = 6 }
    { name = creatinine, type = number, gaps = true, min = 0.4, max = 4 }
    { name = futime, type = number, min = 0, max = 5300 }
    { name = death, type = number, min = 0, max = 1 }
    { name = site, type = text }
    { name = seen, type = date, min = "1995-01-01", max = "2004-01-01" }
  ]
}'

# Everything that it starts ends with the environment `until`.
start_federation <- function(launcher, until) {
  root <- withr::local_tempdir(.local_envir = until)
  run <- function(...) processx::run(launcher, c(...))$stdout
  inside <- function(...) file.path(root, ...)
  configure <- function(party, lines) {
    file <- Sys.glob(inside(party, "*.conf"))[1]
    cat("", lines, "", file = file, sep = "\n", append = TRUE)
    readLines(file)
  }

  utils::write.csv(cohort, inside("rows.csv"), row.names = FALSE, na = "", fileEncoding = "UTF-8")
  run("init", root, "--users", "3", "--data", inside("rows.csv"), "--budget", "2000")
  ca <- inside("server", "cert.pem")
  processx::run("openssl", c(
    "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2", "-subj", "/CN=hub",
    "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", inside("server", "key.pem"), "-out", ca
  ))
  settings <- configure("server", "http { certificate = cert.pem, key = key.pem }")
  url <- sub('.*"(.*)".*', "https://\\1", grep("^http.bind", settings, value = TRUE))
  configure("user-1", policy)
  configure("user-2", c(policy, "policy.max-epsilon = 26"))
  configure("user-3", c(policy, "policy.max-epsilon = 22"))

  parties <- Map(function(party, command) {
    log <- inside(paste0(party, ".log"))
    processx::process$new(launcher, c(command, inside(party)), stdout = log, stderr = "2>&1")
  }, c("server", "user-1", "user-2", "user-3"), c("server", "node", "node", "node"))
  withr::defer(for (party in parties) party$kill(), until)

  token <- readLines(inside("server", "token"), warn = FALSE)
  hub <- antiphon::ap_connect(url, token, ca)
  await_users(hub, parties)
  analyst <- function(name, budget) {
    added <- run("analyst", "add", inside("server"), name, "--budget", budget, "--json")
    antiphon::ap_connect(url, jsonlite::parse_json(added)$token, ca)
  }
  list(hub = hub, url = url, token = token, ca = ca, analyst = analyst, parties = parties)
}

await_users <- function(hub, parties) {
  deadline <- Sys.time() + 180
  while (!tryCatch(length(antiphon::ap_schema(hub)$absent) == 0, antiphon_unreachable = function(e) FALSE)) {
    if (Sys.time() > deadline || !all(vapply(parties, function(party) party$is_alive(), NA))) {
      logs <- unlist(lapply(parties, function(party) readLines(party$get_output_file())))
      stop("the federation did not come up:\n", paste(logs, collapse = "\n"))
    }
    Sys.sleep(0.3)
  }
}
