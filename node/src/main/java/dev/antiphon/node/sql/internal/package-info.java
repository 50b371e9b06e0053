/** Reading SQL text with JSqlParser. */
@NullMarked
package dev.antiphon.node.sql.internal;

import org.jspecify.annotations.NullMarked;
