/** The commands that set up, run and query a federation of separate processes. */
@NullMarked
package dev.antiphon.cli.deploy;

import org.jspecify.annotations.NullMarked;
