/** Trusted: the laws of noise, and the certified plan that gives each part of a program its own. */
@NullMarked
package dev.antiphon.protocol.law.internal;

import org.jspecify.annotations.NullMarked;
