/** Tries to tell two tables of one public size apart by the time that a node takes. */
@NullMarked
package dev.antiphon.benchmarks.stopwatch;

import org.jspecify.annotations.NullMarked;
