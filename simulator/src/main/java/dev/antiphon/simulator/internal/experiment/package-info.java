/** Experiment files, and the scenarios that they sweep. */
@NullMarked
package dev.antiphon.simulator.internal.experiment;

import org.jspecify.annotations.NullMarked;
