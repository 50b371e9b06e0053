/** Fitted models beside R's, which needs {@code Rscript} with the package {@code survival}. */
@NullMarked
package dev.antiphon.benchmarks.models;

import org.jspecify.annotations.NullMarked;
