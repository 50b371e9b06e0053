/**
 * Reads CSV files and workbooks as people save them, one row never changing how another is read.
 */
@NullMarked
package dev.antiphon.node.input;

import org.jspecify.annotations.NullMarked;
