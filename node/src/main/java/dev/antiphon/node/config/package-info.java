/** Setting a federation up: a party's folder, its public card, and the roster. */
@NullMarked
package dev.antiphon.node.config;

import org.jspecify.annotations.NullMarked;
