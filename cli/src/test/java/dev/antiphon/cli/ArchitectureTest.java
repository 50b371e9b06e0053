package dev.antiphon.cli;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.JavaType;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchCondition;
import com.tngtech.archunit.lang.ArchRule;
import com.tngtech.archunit.lang.ConditionEvents;
import com.tngtech.archunit.lang.SimpleConditionEvent;
import dev.antiphon.protocol.PlantedFaults;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The layout's rules, checked on the compiled main code of every module. */
class ArchitectureTest {
  private static final String COMMON = "dev.antiphon.common..";
  private static final String PROTOCOL = "dev.antiphon.protocol..";
  private static final String NODE = "dev.antiphon.node..";
  private static final String SIMULATOR = "dev.antiphon.simulator..";
  private static final String CLI = "dev.antiphon.cli..";
  private static final String SIMULATOR_COMMANDS = "dev.antiphon.cli.simulate..";

  /** Picks free ports at random, which are no secret. */
  private static final String PORT_PICKER = "dev.antiphon.node.cluster.internal.HostPort";

  static {
    // The rules need only the names of the libraries' classes, and reading them takes seconds.
    ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
  }

  static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.antiphon");

  enum Rule {
    PROTOCOL_USES_ONLY_ITS_LIBRARIES(
        classes()
            .that()
            .resideInAnyPackage(COMMON, PROTOCOL)
            .should()
            .onlyDependOnClassesThat()
            .resideInAnyPackage(
                COMMON,
                PROTOCOL,
                "java..",
                "javax.crypto..",
                "javax.security.auth",
                "org.bouncycastle..",
                "org.ejml..",
                "com.fasterxml.jackson..",
                "org.jspecify..")),

    NODE_KNOWS_NOTHING_ABOVE_IT(
        noClasses()
            .that()
            .resideInAnyPackage(PROTOCOL, NODE)
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(SIMULATOR, CLI)),

    ONLY_COMMANDS_KNOW_THE_COMMAND_LINE(
        noClasses()
            .that()
            .resideOutsideOfPackage(CLI)
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(CLI, "picocli..")),

    RELEASES_NEVER_REACH_THE_SIMULATOR(
        noClasses()
            .that()
            .resideOutsideOfPackages(SIMULATOR, SIMULATOR_COMMANDS)
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(SIMULATOR, "org.hipparchus..")),

    PROTOCOL_HAS_NO_THREADS(
        protocolNeverUses(
            "java.lang.Thread(Group)?#.*",
            "java.util.Timer.*",
            "java.util.concurrent.(.*Executor|.*Future|ForkJoin).*",
            "java.*#parallel.*")),

    PROTOCOL_HAS_NO_SOCKETS_OR_FILES(
        protocolNeverUses(
            "java.(net|nio.file|nio.channels|sql).*",
            "java.io.(File|RandomAccessFile).*",
            "java.lang.(Process.*|System#(in|out|err))")),

    PROTOCOL_HAS_NO_CLOCKS(
        protocolNeverUses(
            "java.lang.System#(currentTimeMillis|nanoTime)",
            "java.time.(Clock|InstantSource).*",
            "java.time.*#now",
            "java.util.(Date|Calendar).*")),

    RELEASES_HAVE_NO_SEEDED_GENERATOR(
        noClasses()
            .that()
            .resideOutsideOfPackages(SIMULATOR, SIMULATOR_COMMANDS)
            .and()
            .doNotHaveFullyQualifiedName(PORT_PICKER)
            .should()
            .accessTargetWhere(describe("can be seeded or guessed", ArchitectureTest::isSeedable))),

    PUBLIC_SIGNATURES_HAVE_NO_INTERNAL_TYPE(
        classes()
            .that()
            .resideInAnyPackage(PROTOCOL, NODE, SIMULATOR)
            .and(describe("are exported", ArchitectureTest::isExported))
            .should(new ShowOnlyExportedTypes()));

    private final ArchRule rule;

    Rule(ArchRule rule) {
      this.rule = rule;
    }
  }

  @ParameterizedTest
  @EnumSource
  void holds(Rule rule) {
    rule.rule.check(MAIN);
  }

  @ParameterizedTest
  @EnumSource
  void catchesAPlantedFault(Rule rule) {
    assertThat(
            rule.rule
                .evaluate(new ClassFileImporter().importClasses(PlantedFaults.class))
                .hasViolation())
        .isTrue();
  }

  @Test
  void everyPackageDeclaresNullness() {
    assertThat(MAIN.stream().map(JavaClass::getPackage).distinct())
        .allMatch(p -> p.isAnnotatedWith(NullMarked.class));
  }

  /** Each pattern is matched against {@code owner#member}. */
  private static ArchRule protocolNeverUses(String... patterns) {
    String any = String.join("|", patterns);
    return noClasses()
        .that()
        .resideInAnyPackage(COMMON, PROTOCOL)
        .should()
        .accessTargetWhere(describe("is " + any, access -> name(access).matches(any)));
  }

  private static boolean isSeedable(JavaAccess<?> access) {
    return name(access)
            .matches(
                "java.util.Random#<init>|java.util.(SplittableRandom|concurrent.ThreadLocalRandom).*"
                    + "|java.util.random.*#(of|getDefault)|java.lang.(Strict)?Math#random"
                    + "|.*#setSeed")
        || access.getTarget().getFullName().equals("java.security.SecureRandom.<init>([B)");
  }

  private static String name(JavaAccess<?> access) {
    return access.getTargetOwner().getName() + "#" + access.getName();
  }

  private static boolean isExported(JavaClass type) {
    return !type.getPackageName().contains(".internal")
        && isVisible(type.getModifiers())
        && type.getEnclosingClass().map(ArchitectureTest::isExported).orElse(true);
  }

  private static boolean isVisible(Set<JavaModifier> modifiers) {
    return modifiers.contains(JavaModifier.PUBLIC) || modifiers.contains(JavaModifier.PROTECTED);
  }

  private static final class ShowOnlyExportedTypes extends ArchCondition<JavaClass> {
    ShowOnlyExportedTypes() {
      super("show only exported types");
    }

    @Override
    public void check(JavaClass type, ConditionEvents events) {
      Stream<JavaClass> inherited =
          Stream.concat(type.getSuperclass().stream(), type.getInterfaces().stream())
              .map(JavaType::getAllInvolvedRawTypes)
              .flatMap(Set::stream);
      report(type.getName(), inherited, events);
      for (JavaMember member : type.getMembers()) {
        if (isVisible(member.getModifiers())
            && !member.getModifiers().contains(JavaModifier.SYNTHETIC)) {
          report(member.getFullName(), member.getAllInvolvedRawTypes().stream(), events);
        }
      }
    }

    private static void report(String place, Stream<JavaClass> types, ConditionEvents events) {
      types
          .filter(type -> type.getName().startsWith("dev.antiphon.") && !isExported(type))
          .forEach(
              type ->
                  events.add(
                      SimpleConditionEvent.violated(type, place + " shows " + type.getName())));
    }
  }
}
