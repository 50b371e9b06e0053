/** A query on loaded nodes, beside DuckDB on the pooled table. */
@NullMarked
package dev.antiphon.benchmarks.duckdb;

import org.jspecify.annotations.NullMarked;
