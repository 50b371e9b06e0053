/** One row's cells, what a cell means as a number, and the wording of a file's errors. */
@NullMarked
package dev.antiphon.node.input.internal.cells;

import org.jspecify.annotations.NullMarked;
