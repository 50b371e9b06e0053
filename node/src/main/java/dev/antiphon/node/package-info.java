/** The embedded federation: a whole round in one process. */
@NullMarked
package dev.antiphon.node;

import org.jspecify.annotations.NullMarked;
