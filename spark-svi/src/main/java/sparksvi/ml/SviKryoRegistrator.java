package sparksvi.ml;

import com.esotericsoftware.kryo.Kryo;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import org.apache.spark.serializer.KryoRegistrator;

/**
 * Registers all that this library sends through Kryo. Where {@code spark.kryo.registrationRequired}
 * is true, add this class's name to {@code spark.kryo.registrator}. The command line does so
 * itself.
 */
public final class SviKryoRegistrator implements KryoRegistrator {
  /** By name, since most are private to their packages. Each stands for its arrays too. */
  private static final List<String> CLASSES =
      List.of(
          "sparksvi.internal.data.RowBlock",
          "sparksvi.internal.data.SparseRow",
          "sparksvi.internal.io.file.ByteRange",
          "sparksvi.internal.io.file.InputFile",
          "sparksvi.internal.io.file.Worksheet",
          "sparksvi.internal.io.rows.Findings",
          "sparksvi.internal.io.rows.LabelledColumns$LargestFirst",
          "sparksvi.internal.io.rows.MatrixRow",
          "sparksvi.internal.io.rows.PackedNames",
          "sparksvi.internal.io.rows.ParsedBlock",
          "sparksvi.internal.io.rows.Regrouping$Shipment",
          "sparksvi.internal.report.StrongestRows$Entry",
          "sparksvi.internal.pass.Block",
          "sparksvi.internal.family.LatentState",
          "sparksvi.internal.fitted.EvaluationSums",
          "sparksvi.internal.spark.Packet",
          "sparksvi.internal.spark.RowState",
          "sparksvi.internal.spark.Sealed",
          "sparksvi.internal.spark.Shard",
          "sparksvi.internal.spark.TrainingRows$Chunk",
          "sparksvi.internal.spark.TrainingRows$Tally");

  @Override
  public void registerClasses(Kryo kryo) {
    List.of(
            ArrayList.class,
            HashMap.class,
            LinkedHashSet.class,
            byte[][].class,
            int[][].class,
            float[][].class,
            float[][][].class,
            double[][].class,
            double[][][].class,
            long[][].class)
        .forEach(kryo::register);
    for (String name : CLASSES) {
      Class<?> type = load(name);
      kryo.register(type);
      kryo.register(type.arrayType());
    }
  }

  private static Class<?> load(String name) {
    try {
      return Class.forName(name, false, SviKryoRegistrator.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new LinkageError(name + " is missing", e);
    }
  }
}
