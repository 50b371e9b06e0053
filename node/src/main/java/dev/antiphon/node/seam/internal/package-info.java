/** What the simulator may use of this module. */
@NullMarked
package dev.antiphon.node.seam.internal;

import org.jspecify.annotations.NullMarked;
