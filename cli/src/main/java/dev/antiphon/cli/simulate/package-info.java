/** The commands simulate, worker and audit. */
@NullMarked
package dev.antiphon.cli.simulate;

import org.jspecify.annotations.NullMarked;
