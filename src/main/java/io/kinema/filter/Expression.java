package io.kinema.filter;

import static org.bytedeco.ffmpeg.global.avutil.av_expr_eval;
import static org.bytedeco.ffmpeg.global.avutil.av_expr_free;
import static org.bytedeco.ffmpeg.global.avutil.av_expr_parse;

import io.kinema.internal.Errors;
import io.kinema.internal.Expressions;
import io.kinema.internal.Memory;
import io.kinema.internal.Natives;
import java.util.Map;
import org.bytedeco.ffmpeg.avutil.AVExpr;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;

/** FFmpeg's expression language, as filters and options use it. Safe from any thread. */
public final class Expression {
  private Expression() {}

  /**
   * Evaluates an expression such as {@code 2*PI} or {@code 1.5M}.
   *
   * @throws IllegalArgumentException if the expression does not parse or has too many operators
   */
  public static double evaluate(String expression) {
    return evaluate(expression, Map.of());
  }

  /**
   * Evaluates an expression with variables, such as {@code if(gt(w,h),w,h)}. The text must be
   * trusted: its {@code while} can run forever.
   *
   * @throws IllegalArgumentException if the expression does not parse or has too many operators
   */
  public static double evaluate(String expression, Map<String, ? extends Number> variables) {
    Expressions.requireShallow(expression);
    Natives.load();
    Map<String, Number> known = Map.copyOf(variables);
    try (Memory memory = new Memory()) {
      PointerPointer<Pointer> names = memory.pointers(known.size());
      DoublePointer values = new DoublePointer(memory.allocate(8L * known.size()));
      int index = 0;
      for (Map.Entry<String, Number> variable : known.entrySet()) {
        names.put(index, memory.string(variable.getKey()));
        values.put(index++, variable.getValue().doubleValue());
      }

      PointerPointer<Pointer> result = memory.pointers(1);
      PointerPointer<Pointer> none = memory.pointers(0);
      int code =
          av_expr_parse(result, memory.string(expression), names, none, none, none, none, 0, null);
      AVExpr parsed = new AVExpr(result.get(0));
      try {
        Errors.checkArgument(code, "parse the expression '" + expression + "'");
        return av_expr_eval(parsed, values, null);
      } finally {
        av_expr_free(parsed);
      }
    }
  }
}
