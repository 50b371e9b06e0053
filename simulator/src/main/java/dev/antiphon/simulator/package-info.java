/**
 * Experiments on the noise laws and on the real protocol, and privacy audits. Everything here is
 * seeded, and so unfit for a real release.
 */
@NullMarked
package dev.antiphon.simulator;

import org.jspecify.annotations.NullMarked;
