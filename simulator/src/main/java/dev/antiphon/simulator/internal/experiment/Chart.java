package dev.antiphon.simulator.internal.experiment;

import java.util.List;

/**
 * A chart that an experiment asks for. Every swept setting but {@code x} makes a series.
 *
 * @param title the caption
 * @param x a setting that is a number
 * @param y what was measured
 * @param logX whether x has a logarithmic scale
 * @param logY whether y has one
 * @param mechanisms the mechanisms to show, or none for all
 * @param networks the networks to show, or none for all
 */
public record Chart(
    String title,
    Field x,
    Field y,
    boolean logX,
    boolean logY,
    List<String> mechanisms,
    List<String> networks) {
  public boolean shows(Scenario scenario) {
    NetworkConditions network = scenario.network();
    return (mechanisms.isEmpty() || mechanisms.contains(scenario.mechanism()))
        && (networks.isEmpty() || (network != null && networks.contains(network.name())));
  }
}
