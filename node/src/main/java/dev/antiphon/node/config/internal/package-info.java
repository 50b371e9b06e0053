/** Reading a party's keys and settings. Not public API. */
@NullMarked
package dev.antiphon.node.config.internal;

import org.jspecify.annotations.NullMarked;
