/** The strict JSON form of a query. */
@NullMarked
package dev.antiphon.protocol.query.internal.json;

import org.jspecify.annotations.NullMarked;
