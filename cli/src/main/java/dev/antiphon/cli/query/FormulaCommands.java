package dev.antiphon.cli.query;

import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code antiphon fit} and {@code antiphon survival}. */
public final class FormulaCommands {
  /** What the argument of a model is. */
  public static final String MODEL =
      "As in R, such as \"died ~ age + sex\". It takes +, :, *, - 1, I(SQL) and offset(log(x)).";

  /** What the argument of curves is. */
  public static final String CURVES =
      "Such as \"Surv(days, died) ~ sex\", or \"~ 1\" on the right for one curve.";

  private FormulaCommands() {}

  /** {@code antiphon fit}. */
  @Command(
      name = "fit",
      sortOptions = false,
      customSynopsis = "antiphon fit FILE FORMULA --epsilon E --delta D [OPTIONS]",
      description = {
        "Fit a linear, logistic, Poisson or proportional hazards model to a file.",
        FileCommands.TRIAL
      },
      parameterListHeading = "%n",
      footerHeading = "%nExamples:%n",
      footer = {
        "  antiphon fit config/example.csv \"income ~ age\" --bounds income=0:250000 \\",
        "      --bounds age=18:90 --epsilon 8 --delta 1e-6"
      })
  public static final class FitCommand implements Callable<Integer> {
    @Parameters(index = "1", paramLabel = "FORMULA", description = MODEL)
    String text = "";

    @Mixin FormulaOptions.OfModel flags = new FormulaOptions.OfModel();
    @Mixin SqlOutput output = new SqlOutput();
    @Mixin FileRound round = new FileRound();

    @Override
    public Integer call() throws IOException {
      return SqlCommand.ask(text, flags, output, round);
    }
  }

  /** {@code antiphon survival}. */
  @Command(
      name = "survival",
      sortOptions = false,
      customSynopsis = "antiphon survival FILE FORMULA --epsilon E [OPTIONS]",
      description = {"Give survival curves by group for a file.", FileCommands.TRIAL},
      parameterListHeading = "%n",
      footerHeading = "%nExamples:%n",
      footer = {
        "  antiphon survival config/example.csv \"Surv(age, smoker) ~ 1\" \\",
        "      --keys smoker=no,yes --bounds age=18:90 --pieces 4 --epsilon 1"
      })
  public static final class SurvivalCommand implements Callable<Integer> {
    @Parameters(index = "1", paramLabel = "FORMULA", description = CURVES)
    String text = "";

    @Mixin FormulaOptions.OfCurves flags = new FormulaOptions.OfCurves();
    @Mixin SqlOutput output = new SqlOutput();
    @Mixin FileRound round = new FileRound();

    @Override
    public Integer call() throws IOException {
      return SqlCommand.ask(text, flags, output, round);
    }
  }
}
