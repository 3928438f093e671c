package io.kinema.internal;

import io.kinema.core.Loss;
import io.kinema.core.Plan;
import io.kinema.core.Result;
import io.kinema.core.notes.AnnotatedList;
import java.util.List;

/** Gives plans and results their losses. */
public final class Losses {
  private Losses() {}

  public static Plan with(Plan plan, List<Loss> losses) {
    return new Plan(new AnnotatedList<>(plan.steps(), losses));
  }

  /** Their messages become the warnings. */
  public static Result with(Result result, List<Loss> losses) {
    return new Result(
        result.plan(),
        result.duration(),
        result.elapsed(),
        result.streams(),
        new AnnotatedList<>(losses.stream().map(Loss::message).toList(), losses));
  }
}
