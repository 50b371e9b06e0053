/** The commands that ask a query of one file, draw noise, or plan. */
@NullMarked
package dev.antiphon.cli.query;

import org.jspecify.annotations.NullMarked;
