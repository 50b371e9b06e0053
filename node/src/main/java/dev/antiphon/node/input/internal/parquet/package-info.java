/** Parquet files, read with the reference library and without Hadoop. */
@NullMarked
package dev.antiphon.node.input.internal.parquet;

import org.jspecify.annotations.NullMarked;
