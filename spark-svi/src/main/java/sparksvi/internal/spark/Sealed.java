package sparksvi.internal.spark;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import java.io.Serializable;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;

/** Takes a value with records in it through Kryo, which cannot read them, in Java's own format. */
@DefaultSerializer(JavaSerializer.class)
public final class Sealed<T extends Serializable> implements Serializable {
  private static final long serialVersionUID = 1L;

  private final T value;

  Sealed(T value) {
    this.value = value;
  }

  public static <T extends Serializable> Broadcast<Sealed<T>> broadcast(
      SparkContext context, T value) {
    return context.broadcast(new Sealed<>(value), Jobs.anyTag());
  }

  public T value() {
    return value;
  }
}
