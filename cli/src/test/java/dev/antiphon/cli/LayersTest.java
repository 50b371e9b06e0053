package dev.antiphon.cli;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.ArchRule;
import com.tngtech.archunit.library.Architectures.LayeredArchitecture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The layers inside each module, and what a module may take from another's internals. */
class LayersTest {
  private static final String ROOT = "dev.antiphon.";

  /** The classes that stand above the commands, though they share a package with what is below. */
  private static final String ENTRY_POINTS = "cli.(Main|Completion|Rehearsal)";

  enum Rule {
    PROTOCOL(
        layers(
            "(common|protocol)\\..*",
            "common",
            "protocol.crypto",
            "protocol.party",
            "protocol.channel protocol.mpc",
            "protocol.noise",
            "protocol.(query|totals|law|estimate|compile)",
            "protocol.plan protocol.fit",
            "protocol.round")),
    /**
     * The public types of {@code query} delegate to all of these, and nothing else makes a cycle.
     */
    HALVES(
        layers(
            "protocol.(query|totals|law|estimate|compile).internal.*",
            "protocol.query.internal.[A-Z]\\w*",
            "protocol.totals.internal.[A-Z]\\w*",
            "protocol.totals.internal.data protocol.law.internal protocol.query.internal.expression protocol.query.internal.json",
            "protocol.estimate.internal",
            "protocol.compile.internal.aggregate",
            "protocol.compile.internal.[A-Z]\\w*")),
    TRUSTED_NEVER_USES_THE_REST(
        neverUse(
            "protocol.(totals|law|round.internal.(wire|clock|terms|noise|user))\\..*",
            "protocol.(compile|estimate|plan|fit|query.expression|query.internal.(expression|json)|round.internal.(translation|server))\\..*")),
    ROUND(
        layers(
            "protocol.round.internal.*",
            "protocol.round.internal.wire protocol.round.internal.store protocol.round.internal.clock",
            "protocol.round.internal.terms",
            "protocol.round.internal.noise protocol.round.internal.translation",
            "protocol.round.internal.user protocol.round.internal.server")),
    NODE(
        layers(
            "node\\..*",
            "node.actor node.cluster node.store node.input node.sql",
            "node.config",
            "node.http",
            "node.[A-Z]\\w* node.deploy node.seam")),
    INPUT(
        layers(
            "node.input.*",
            "node.input.internal.source node.input.internal.cells ",
            "node.input.internal.rows",
            "node.input.internal.text node.input.internal.workbook"
                + " node.input.internal.parquet node.input.internal.jdbc",
            "node.input.[A-Z]\\w*")),
    SIMULATOR(
        layers(
            "simulator\\..*",
            "simulator.model simulator.internal.random",
            "simulator.internal.ideal",
            "simulator.internal.experiment",
            "simulator.internal.network",
            "simulator.internal.audit",
            "simulator.internal.trial",
            "simulator.internal.actor simulator.internal.report",
            "simulator.[A-Z]\\w*")),
    CLI(
        layers(
            "cli\\..*",
            "(?!" + ENTRY_POINTS + "\\b)cli.[A-Z]\\w*",
            "cli.query",
            "cli.deploy cli.simulate",
            ENTRY_POINTS)),
    PROTOCOL_INTERNALS(neverUse("(node|simulator|cli)\\..*", "protocol.*\\.internal\\..*")),
    NODE_INTERNALS(
        neverUse(
            "simulator\\..*",
            "(?!node.(seam.internal.SimulatorSeam|config.internal.(Section|HoconValue)))node.*\\.internal\\..*")),
    COMMANDS_USE_THE_API(neverUse("cli\\..*", "(node|simulator).*\\.internal\\..*"));

    private final ArchRule rule;

    Rule(ArchRule rule) {
      this.rule = rule;
    }
  }

  @ParameterizedTest
  @EnumSource
  void holds(Rule rule) {
    rule.rule.check(ArchitectureTest.MAIN);
  }

  @ParameterizedTest
  @CsvSource({
    "PROTOCOL, protocol.noise.internal, protocol.query.Query",
    "PROTOCOL, protocol.channel.internal, protocol.mpc.Circuit",
    "PROTOCOL, protocol.unplaced, protocol.query.Query",
    "HALVES, protocol.estimate.internal, protocol.compile.internal.StatisticCompiler",
    "HALVES, protocol.totals.internal, protocol.law.internal.RoundPlan",
    "TRUSTED_NEVER_USES_THE_REST, protocol.round.internal.user, protocol.compile.internal.StatisticCompiler",
    "TRUSTED_NEVER_USES_THE_REST, protocol.law.internal, protocol.estimate.internal.Readout",
    "ROUND, protocol.round.internal.wire, protocol.round.internal.terms.Terms",
    "ROUND, protocol.round.internal.user, protocol.round.internal.server.Round",
    "ROUND, protocol.round.internal.server, protocol.round.internal.user.UserSession",
    "NODE, node.store.internal, node.config.Card",
    "INPUT, node.input.internal.workbook, node.input.internal.text.CsvSheet",
    "SIMULATOR, simulator.internal.ideal, simulator.Simulator",
    "CLI, cli.query, cli.Main",
    "PROTOCOL_INTERNALS, node.input, protocol.crypto.internal.Prg",
    "NODE_INTERNALS, simulator, node.cluster.internal.HostPort",
    "COMMANDS_USE_THE_API, cli.deploy, node.config.internal.Keys"
  })
  void catchesAPlantedFault(Rule rule, String inPackage, String uses, @TempDir Path folder)
      throws IOException {
    String source =
        "package %1$s%2$s; class Planted { %1$s%3$s used; }".formatted(ROOT, inPackage, uses);
    Path file = Files.writeString(folder.resolve("Planted.java"), source);
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", file.toString()))
        .isZero();

    assertThat(
            rule.rule
                .evaluate(new ClassFileImporter().importPath(folder))
                .getFailureReport()
                .getDetails())
        .anyMatch(violation -> violation.contains("Planted"));
  }

  /**
   * Returns the rule that every class in the scope is in a layer, and uses only its own and lower
   * ones. Rows come lowest first, and the layers of one row do not know each other. A layer is a
   * pattern for a package with its subpackages, or for classes.
   */
  private static ArchRule layers(String scope, String... rows) {
    LayeredArchitecture layers =
        layeredArchitecture().consideringOnlyDependenciesInLayers().withOptionalLayers(true);
    List<String> lower = new ArrayList<>();
    for (String row : rows) {
      for (String layer : row.split(" ")) {
        layers = layers.layer(layer).definedBy(named(layer + "([.$].*)?"));
        layers =
            layers
                .whereLayer(layer)
                .mayOnlyAccessLayers(
                    Stream.concat(lower.stream(), Stream.of(layer)).toArray(String[]::new));
      }
      lower.addAll(List.of(row.split(" ")));
    }
    return layers.ensureAllClassesAreContainedInArchitectureIgnoring(
        DescribedPredicate.not(named(scope)).or(named(".*package-info")));
  }

  private static ArchRule neverUse(String users, String used) {
    return noClasses().that(named(users)).should().dependOnClassesThat(named(used));
  }

  private static DescribedPredicate<JavaClass> named(String pattern) {
    Pattern whole = Pattern.compile(Pattern.quote(ROOT) + pattern);
    return describe(pattern, type -> whole.matcher(type.getName()).matches());
  }
}
