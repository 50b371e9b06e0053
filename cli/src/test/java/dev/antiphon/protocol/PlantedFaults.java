package dev.antiphon.protocol;

import dev.antiphon.cli.Main;
import dev.antiphon.protocol.crypto.internal.Prg;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import org.hipparchus.random.Well19937c;

/** Breaks every rule of the architecture, to show that each can fail. Never run. */
public final class PlantedFaults {
  public List<Object> breakRules(List<Prg> internal) {
    return List.of(
        Main.commandLine(),
        new Thread(),
        Path.of(""),
        System.nanoTime(),
        new SecureRandom(new byte[1]),
        new Well19937c());
  }
}
