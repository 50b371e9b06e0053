/** Where a file's bytes come from: a path or a pipe, gzipped or not. */
@NullMarked
package dev.antiphon.node.input.internal.source;

import org.jspecify.annotations.NullMarked;
