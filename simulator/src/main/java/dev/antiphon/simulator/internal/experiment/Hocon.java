package dev.antiphon.simulator.internal.experiment;

import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderClasspath;
import com.typesafe.config.ConfigIncluderFile;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** Parses an experiment file, which can bring in no other file, address or variable. */
final class Hocon {
  private Hocon() {}

  static String read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(Limits.MAX_FILE_BYTES + 1);
      if (bytes.length > Limits.MAX_FILE_BYTES) {
        throw new BadExperiment(file + " is larger than the 64 KiB of an experiment file");
      }
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (NoSuchFileException e) {
      throw new IllegalArgumentException("there is no file " + file, e);
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException(file + " is not UTF-8 text", e);
    } catch (IOException e) {
      throw new IllegalArgumentException("cannot read " + file + ": " + e.getMessage(), e);
    }
  }

  static ConfigObject parse(String file, String text) {
    ConfigParseOptions options =
        ConfigParseOptions.defaults()
            .setSyntax(ConfigSyntax.CONF)
            .setOriginDescription(file)
            .setIncluder(new NoIncludes(file, text));
    try {
      return ConfigFactory.parseString(text, options).root();
    } catch (ConfigException e) {
      ConfigOrigin origin = e.origin();
      String why = String.valueOf(e.getMessage());
      if (origin == null || origin.lineNumber() < 1) {
        throw new BadExperiment(why);
      }
      why = why.substring(origin.description().length() + ": ".length());
      throw new BadExperiment(file + ", line " + origin.lineNumber() + ": " + why);
    } catch (StackOverflowError e) {
      throw new BadExperiment(file + " nests its brackets too deeply");
    }
  }

  /**
   * Any kind of include that is left out here would get the library's default, which follows it.
   */
  private record NoIncludes(String file, String text)
      implements ConfigIncluder, ConfigIncluderFile, ConfigIncluderURL, ConfigIncluderClasspath {
    @Override
    public ConfigIncluder withFallback(ConfigIncluder fallback) {
      return this;
    }

    @Override
    public ConfigObject include(ConfigIncludeContext context, String what) {
      // The parser does not say where it is.
      Pattern statement = Pattern.compile("(^|[{,])\\s*include\\b");
      long line = 1 + text.lines().takeWhile(each -> !statement.matcher(each).find()).count();
      throw new BadExperiment(
          file + ", line " + line + ", key include: an experiment file cannot include another");
    }

    @Override
    public ConfigObject includeFile(ConfigIncludeContext context, File what) {
      return include(context, what.toString());
    }

    @Override
    public ConfigObject includeURL(ConfigIncludeContext context, URL what) {
      return include(context, what.toString());
    }

    @Override
    public ConfigObject includeResources(ConfigIncludeContext context, String what) {
      return include(context, what);
    }
  }
}
