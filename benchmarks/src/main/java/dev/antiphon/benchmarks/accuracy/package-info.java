/** The error of SQL through the real protocol, beside a trusted curator's library. */
@NullMarked
package dev.antiphon.benchmarks.accuracy;

import org.jspecify.annotations.NullMarked;
