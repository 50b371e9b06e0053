/** Delimited text files. */
@NullMarked
package dev.antiphon.node.input.internal.text;

import org.jspecify.annotations.NullMarked;
