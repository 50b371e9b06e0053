package dev.antiphon.cli.query;

import picocli.CommandLine.Option;

/** The flag for letter case. */
final class CaseOption {
  @Option(
      names = "--exact-case",
      description = "Tell text apart by its letter case, as AA from Aa. Default: ignore it.")
  boolean exact;
}
