\name{antiphon-package}
\alias{antiphon-package}
\alias{antiphon}
\docType{package}
\title{Private Queries and Models Across Organisations}
\description{
Asks an Antiphon server about the records of several organisations, its \emph{users}. No record leaves its
owner, and every answer has differential privacy. The server does the statistics.

Start with \code{\link{ap_connect}} and \code{\link{ap_schema}}, and see what a query would give with
\code{\link{ap_explain}}. Then \code{\link{ap_sql}}, \code{\link{ap_glm}}, \code{\link{ap_coxph}} and
\code{\link{ap_survfit}} spend the budget.
}
\section{Errors}{
A failure is a condition of class \code{antiphon_error}. That of a query has its \code{id}: pass it again to go
on with the same round, without spending twice. It may also have one of these classes.
\describe{
\item{\code{antiphon_refused}}{Too many users refused, each with its entry in \code{reasons}; or your own budget
  is too small.}
\item{\code{antiphon_pending}}{The time is up, and the round still waits for \code{waiting_for}.}
\item{\code{antiphon_invalid}}{The query cannot be run, or its id is another query's.}
\item{\code{antiphon_unauthorized}}{The token is wrong or revoked.}
\item{\code{antiphon_unreachable}}{The server gave no answer in time, or its certificate is not trusted.}
}
}
\section{Warnings}{
\describe{
\item{\code{antiphon_missing_users}}{The result lacks the rows of the users in \code{absent} and \code{reasons}.}
\item{\code{antiphon_fit_warning}}{A fit cannot be trusted, and the message says why.}
}
}
