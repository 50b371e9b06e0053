/** What is public about a table: its columns with their bounds and keys, and what is protected. */
@NullMarked
package dev.antiphon.protocol.query.schema;

import org.jspecify.annotations.NullMarked;
