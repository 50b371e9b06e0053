/** A user's node and the server, each running from its own folder. */
@NullMarked
package dev.antiphon.node.deploy;

import org.jspecify.annotations.NullMarked;
