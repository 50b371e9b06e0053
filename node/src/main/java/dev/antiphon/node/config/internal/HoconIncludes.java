package dev.antiphon.node.config.internal;

import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderClasspath;
import com.typesafe.config.ConfigIncluderFile;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigSyntax;
import java.io.File;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Follows one file's includes, to local files that exist and nowhere else. Any kind of include that
 * is left out here would get the library's default, which follows it.
 *
 * @param name what errors call the including file
 * @param text its text
 * @param chain the files that are being read, this one last; empty if it may include nothing
 */
record HoconIncludes(String name, String text, List<Path> chain)
    implements ConfigIncluder, ConfigIncluderFile, ConfigIncluderURL, ConfigIncluderClasspath {
  private static final int MAX_DEPTH = 50;
  private static final Pattern STATEMENT = Pattern.compile("(^|[{,])\\s*include\\b");

  /** A scheme, or the two slashes before a host. One letter and a colon is a Windows drive. */
  private static final Pattern REMOTE = Pattern.compile("\\s*([A-Za-z][\\w+.-]+:|[/\\\\]{2})");

  /** In the order in which HOCON prefers them for a name with no extension. */
  private static final List<ConfigSyntax> SYNTAXES =
      List.of(ConfigSyntax.CONF, ConfigSyntax.JSON, ConfigSyntax.PROPERTIES);

  @Override
  public ConfigIncluder withFallback(ConfigIncluder fallback) {
    return this;
  }

  @Override
  public ConfigObject include(ConfigIncludeContext context, String what) {
    requireLocal(what);
    return read(what, chain.get(chain.size() - 1).resolveSibling(what));
  }

  /** As HOCON has it, {@code file(...)} is relative to the working directory. */
  @Override
  public ConfigObject includeFile(ConfigIncludeContext context, File what) {
    requireLocal(what.toString());
    return read(what.toString(), what.toPath().toAbsolutePath());
  }

  @Override
  public ConfigObject includeURL(ConfigIncludeContext context, URL what) {
    throw notLocal(what.toString());
  }

  @Override
  public ConfigObject includeResources(ConfigIncludeContext context, String what) {
    throw notLocal(what);
  }

  private void requireLocal(String what) {
    if (chain.isEmpty() || REMOTE.matcher(what).lookingAt()) {
      throw notLocal(what);
    }
  }

  private ConfigObject read(String what, Path path) {
    if (chain.size() > MAX_DEPTH) {
      throw refusal(what, "the files include each other in a circle, or too deeply");
    }
    boolean named = SYNTAXES.stream().anyMatch(syntax -> what.endsWith(extension(syntax)));
    return SYNTAXES.stream()
        .filter(syntax -> !named || what.endsWith(extension(syntax)))
        .flatMap(
            syntax ->
                Stream.of(named ? path : Path.of(path + extension(syntax)))
                    .filter(Files::isRegularFile)
                    .map(file -> parse(file, syntax)))
        .reduce(ConfigObject::withFallback)
        .orElseThrow(() -> refusal(what, "there is no file " + path + (named ? "" : ".conf")));
  }

  private ConfigObject parse(Path file, ConfigSyntax syntax) {
    String inner = HoconFile.text(file, HoconFile.MAX_SETTINGS_KIB);
    List<Path> longer = Stream.concat(chain.stream(), Stream.of(file)).toList();
    return HoconFile.parse(
        file.toString(), inner, syntax, new HoconIncludes(file.toString(), inner, longer));
  }

  private static String extension(ConfigSyntax syntax) {
    return "." + syntax.name().toLowerCase(Locale.ROOT);
  }

  /** The address is not repeated, since it may hold a password. */
  private IllegalArgumentException notLocal(String what) {
    return refusal(
        what,
        chain.isEmpty()
            ? "this kind of file cannot include another"
            : "only a local file can be included, not a URL or a class path resource");
  }

  /** The parser does not say where it is, so the statement is looked for. */
  private IllegalArgumentException refusal(String what, String why) {
    List<String> lines = text.lines().toList();
    List<String> statements = lines.stream().filter(STATEMENT.asPredicate()).toList();
    String line =
        Stream.concat(statements.stream().filter(s -> s.contains(what + '"')), statements.stream())
            .findFirst()
            .map(statement -> ", line " + (lines.indexOf(statement) + 1))
            .orElse("");
    return new IllegalArgumentException(name + line + ", key include: " + why);
  }
}
