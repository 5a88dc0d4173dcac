package sparksvi.ml;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import scala.runtime.AbstractFunction1;
import sparksvi.internal.Json;
import sparksvi.internal.bayes.BayesSettings;
import sparksvi.internal.format.SavedFiles;
import sparksvi.internal.mixed.MixedSettings;
import sparksvi.internal.settings.ReadSettings;
import sparksvi.internal.settings.Setting;
import sparksvi.internal.settings.Settings;
import sparksvi.internal.settings.Values;

/** Makes a stage's Params from its table of {@link Setting}s, and moves values between the two. */
final class StageParams {
  private StageParams() {}

  /** Returns the stage's own Param of this setting's name, whose doc may be another's. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // P is the class for the type.
  static <P extends Param<?>> P param(Params stage, Setting<?> setting) {
    Setting<?> own = table(stage).line(setting.name());
    String uid = stage.uid();
    Class<?> type = own.values().type();
    if (type == Integer.class) {
      return (P) new IntParam(uid, own.name(), own.doc(), new Allowed<>(own));
    } else if (type == Double.class) {
      return (P) new DoubleParam(uid, own.name(), own.doc(), new Allowed<>(own));
    } else if (type == Long.class) {
      return (P) new LongParam(uid, own.name(), own.doc());
    } else if (type == Boolean.class) {
      return (P) new BooleanParam(uid, own.name(), own.doc());
    } else if (type == int[].class) {
      return (P) new IntArrayParam(stage, own.name(), own.doc(), new Allowed<>(own));
    } else if (type == String.class) {
      return (P) new Param<String>(uid, own.name(), own.doc(), new Allowed<>(own));
    }
    return (P) new ObjectParam<>(uid, own);
  }

  /** Returns the value in force. */
  static <T> T value(Params stage, Setting<T> setting) {
    return settings(stage).get(setting);
  }

  /** Sets a Param and returns its stage. Unlike Spark's, the error says what is allowed. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // S is the stage's own type.
  static <S, T> S with(Params stage, Param<T> param, T value) {
    table(stage).line(param.name()).require(value);
    return (S) stage.set(param, value);
  }

  /** Returns the values that a stage's Params have now. */
  static Settings settings(Params stage) {
    Map<String, Object> defaults = new HashMap<>();
    Map<String, Object> chosen = new HashMap<>();
    for (Param<?> param : stage.params()) {
      stage
          .getDefault(param)
          .foreach(value -> defaults.put(param.name(), Settings.unshared(value)));
      stage.get(param).foreach(value -> chosen.put(param.name(), Settings.unshared(value)));
    }
    return table(stage).withValues(defaults, chosen);
  }

  /** Gives a stage these defaults and values. */
  static <T extends Params> T apply(Settings settings, T stage) {
    settings
        .defaults()
        .forEach((name, value) -> stage.setDefault(stage.getParam(name), Settings.unshared(value)));
    settings.chosen().forEach((name, value) -> stage.set(name, Settings.unshared(value)));
    return stage;
  }

  static Settings table(Params stage) {
    if (stage instanceof SviEstimator<?, ?> estimator) {
      return estimator.kind.table;
    } else if (stage instanceof BayesianParams) {
      return BayesSettings.TABLE;
    } else if (stage instanceof MixedParams) {
      return MixedSettings.TABLE;
    } else if (stage instanceof VectorizerParams) {
      return stage instanceof TextVectorizerParams ? ReadSettings.OF_TEXT : ReadSettings.OF_EVENTS;
    }
    return stage instanceof SviModel<?> model ? model.kind.table : HeldOutEvaluator.TABLE;
  }

  private static final class Allowed<T> extends AbstractFunction1<T, Object>
      implements Serializable {
    private static final long serialVersionUID = 1L;
    private final Setting<?> setting;

    Allowed(Setting<?> setting) {
      this.setting = setting;
    }

    @Override
    public Object apply(T value) {
      return setting.allows(value);
    }
  }

  /** A Param of a type that Spark does not know how to save. */
  private static final class ObjectParam<T> extends Param<T> {
    private static final long serialVersionUID = 1L;
    private final Values<T> values;

    ObjectParam(String owner, Setting<T> setting) {
      super(owner, setting.name(), setting.doc());
      values = setting.values();
    }

    @Override
    public String jsonEncode(T value) {
      return values.toJson(value).toString();
    }

    @Override
    public T jsonDecode(String json) {
      return values.fromJson(SavedFiles.orDamaged(json, () -> Json.MAPPER.readTree(json)));
    }
  }
}
