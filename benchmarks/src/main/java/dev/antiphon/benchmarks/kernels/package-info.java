/** JMH benchmarks of the inner loops, on one core. */
@NullMarked
package dev.antiphon.benchmarks.kernels;

import org.jspecify.annotations.NullMarked;
