/** Durable state in SQLite, and files that only their owner may read. Not public API. */
@NullMarked
package dev.antiphon.node.store.internal;

import org.jspecify.annotations.NullMarked;
