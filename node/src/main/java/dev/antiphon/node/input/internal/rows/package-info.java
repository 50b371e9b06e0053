/** Finds a sheet's header and reads its data rows, whatever the file's format. */
@NullMarked
package dev.antiphon.node.input.internal.rows;

import org.jspecify.annotations.NullMarked;
