package dev.antiphon.node.config.internal;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigSyntax;
import com.typesafe.config.ConfigValue;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/**
 * Reads every HOCON file that a user writes. The library passes over much that it cannot find, and
 * what it passes over may be a privacy limit, so here each such case is an error.
 */
public final class HoconFile {
  static final int MAX_SETTINGS_KIB = 16 * 1024;

  private static final String ENCODINGS = "UTF-8, or UTF-16 with a byte-order mark";

  private HoconFile() {}

  /** Returns a file's text with LF line ends. A byte that cannot be decoded becomes U+FFFD. */
  public static String text(Path file, int maxKib) {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(maxKib * 1024 + 1);
    } catch (NoSuchFileException e) {
      throw new IllegalArgumentException("there is no file " + file, e);
    } catch (AccessDeniedException e) {
      throw new IllegalArgumentException("cannot read " + file + ": permission is denied", e);
    } catch (IOException e) {
      throw new IllegalArgumentException("cannot read " + file + ": " + e.getMessage(), e);
    }
    if (bytes.length > maxKib * 1024) {
      throw new IllegalArgumentException(file + " is larger than the limit of " + maxKib + " KiB");
    }
    int mark = bytes.length < 2 ? 0 : (bytes[0] & 0xff) << 8 | (bytes[1] & 0xff);
    String text = new String(bytes, mark == 0xfeff || mark == 0xfffe ? UTF_16 : UTF_8);
    if (text.indexOf('\0') >= 0) {
      throw wrongEncoding(file.toString());
    }
    // The library ends a comment only at LF, so after a lone CR it would swallow the settings.
    return text.replaceFirst("^\uFEFF", "").replaceAll("\r\n?", "\n");
  }

  /** Parses text that may include nothing. Its substitutions are left unresolved. */
  public static ConfigObject parseAlone(String name, String text) {
    return parse(name, text, ConfigSyntax.CONF, new HoconIncludes(name, text, List.of()));
  }

  /** Reads a party's settings, with the files that they include and their substitutions. */
  static Config load(Path file) {
    if (!Files.isRegularFile(file)) {
      throw new IllegalArgumentException("cannot read " + file);
    }
    String text = text(file, MAX_SETTINGS_KIB);
    HoconIncludes includes = new HoconIncludes(file.toString(), text, List.of(file));
    ConfigObject written = parse(file.toString(), text, ConfigSyntax.CONF, includes);
    Config resolved = written.toConfig().resolve();
    requireKept(written, resolved.root(), "");
    return resolved;
  }

  /** Returns {@code file:line}, or what is known of it. */
  static String place(ConfigOrigin origin) {
    return origin.lineNumber() < 1
        ? origin.description()
        : origin.withLineNumber(-1).description() + ":" + origin.lineNumber();
  }

  static ConfigObject parse(
      String name, String text, ConfigSyntax syntax, ConfigIncluder includer) {
    ConfigParseOptions options =
        ConfigParseOptions.defaults()
            .setSyntax(syntax)
            .setOriginDescription(name)
            .setIncluder(includer);
    boolean undecoded = text.indexOf('\uFFFD') >= 0;
    try {
      ConfigObject root = ConfigFactory.parseString(text, options).root();
      // A comment in a legacy code page does no harm.
      if (undecoded && root.render(ConfigRenderOptions.concise()).indexOf('\uFFFD') >= 0) {
        throw wrongEncoding(name);
      }
      return root;
    } catch (ConfigException e) {
      ConfigOrigin origin = e.origin();
      String why = String.valueOf(e.getMessage());
      if (origin != null && origin.lineNumber() >= 1) {
        why = why.substring(origin.description().length() + ": ".length());
        why = name + ", line " + origin.lineNumber() + ": " + why;
      }
      throw new IllegalArgumentException(
          undecoded ? why + " (the file's encoding must be " + ENCODINGS + ")" : why, e);
    } catch (StackOverflowError e) {
      throw new IllegalArgumentException(name + " nests its brackets too deeply");
    }
  }

  /** An optional substitution that finds nothing takes its key away with it. */
  private static void requireKept(ConfigObject written, ConfigObject resolved, String prefix) {
    for (String key : written.keySet()) {
      ConfigValue before = Objects.requireNonNull(written.get(key));
      ConfigValue after = resolved.get(key);
      String setting = place(before.origin()) + ": " + prefix + key;
      if (after == null) {
        throw new IllegalArgumentException(
            setting + " has no value, since its optional substitution is not set");
      }
      if (after instanceof ConfigObject block) {
        if (!(before instanceof ConfigObject inner)) {
          throw substitutedBlock(setting);
        }
        try {
          requireKept(inner, block, prefix + key + ".");
        } catch (ConfigException.NotResolved mergedWithASubstitution) {
          throw substitutedBlock(setting);
        }
      }
    }
  }

  private static IllegalArgumentException substitutedBlock(String setting) {
    return new IllegalArgumentException(
        setting + " must be written out or included; only values can be substituted");
  }

  private static IllegalArgumentException wrongEncoding(String name) {
    return new IllegalArgumentException(name + " has another encoding; save it as " + ENCODINGS);
  }
}
