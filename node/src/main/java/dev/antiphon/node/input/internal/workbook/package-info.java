/** Workbooks in the .xlsx format. */
@NullMarked
package dev.antiphon.node.input.internal.workbook;

import org.jspecify.annotations.NullMarked;
