/** The antiphon program, and what its commands share. It is not a library. */
@NullMarked
package dev.antiphon.cli;

import org.jspecify.annotations.NullMarked;
