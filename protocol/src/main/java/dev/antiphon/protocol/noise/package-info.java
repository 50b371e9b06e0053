/** Noise laws: the staircase optimum, and exact plans with their certificates and costs. */
@NullMarked
package dev.antiphon.protocol.noise;

import org.jspecify.annotations.NullMarked;
