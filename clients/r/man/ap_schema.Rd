\name{ap_schema}
\alias{ap_schema}
\title{The Columns and Budgets}
\description{Shows what the users who are present offer. It spends nothing, and none of it comes from a row.}
\usage{
ap_schema(hub)
}
\arguments{
\item{hub}{What \code{\link{ap_connect}} returns.}
}
\value{
A list of \code{columns}, a data frame with their types, bounds and keys; \code{users}, one with their limits and
budgets; who is \code{absent}; and the \code{analyst}'s own budget.
}
\examples{
\dontrun{
ap_schema(hub)$columns
}
}
