/** Columns packed in memory. */
@NullMarked
package dev.antiphon.node.input.internal.table;

import org.jspecify.annotations.NullMarked;
