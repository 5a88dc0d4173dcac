import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/**
 * Runs Hadoop's mini cluster, with two node managers on 127.0.0.1, until it is asked to end.
 *
 * <p>Its argument is the yarn-site.xml to write for its clients.
 */
public final class MiniYarn {
  private static final int NODES = 2;
  private static final int NODE_MEGABYTES = 4096;
  private static final long PATIENCE_MILLIS = 60_000;

  private MiniYarn() {}

  public static void main(String[] args) throws Exception {
    MiniYARNCluster cluster = new MiniYARNCluster("yarn", NODES, 1, 1);
    cluster.init(settings());
    Runtime.getRuntime().addShutdownHook(new Thread(cluster::stop));
    cluster.start();
    if (!cluster.waitForNodeManagersToConnect(PATIENCE_MILLIS)) {
      System.err.println("The node managers did not connect.");
      System.exit(1);
    }
    Configuration forClients = new Configuration(false);
    for (String key : new String[] {YarnConfiguration.RM_ADDRESS, YarnConfiguration.RM_SCHEDULER_ADDRESS}) {
      forClients.set(key, cluster.getConfig().get(key));
    }
    forClients.set(YarnConfiguration.RM_WEBAPP_ADDRESS, cluster.getConfig().get(YarnConfiguration.RM_WEBAPP_ADDRESS));
    try (OutputStream out = Files.newOutputStream(Path.of(args[0]))) {
      forClients.writeXml(out);
    }
    System.out.println("YARN is ready");
    Thread.currentThread().join();
  }

  private static Configuration settings() {
    Configuration conf = new YarnConfiguration();
    conf.set(YarnConfiguration.RM_BIND_HOST, "127.0.0.1");
    conf.set(YarnConfiguration.NM_BIND_HOST, "127.0.0.1");
    conf.setInt(YarnConfiguration.YARN_MINICLUSTER_NM_PMEM_MB, NODE_MEGABYTES);
    conf.setInt(YarnConfiguration.RM_SCHEDULER_MINIMUM_ALLOCATION_MB, 256);
    // A laptop's disk is often fuller than a server's may be.
    conf.setFloat(YarnConfiguration.NM_MAX_PER_DISK_UTILIZATION_PERCENTAGE, 100);
    conf.set("yarn.scheduler.capacity.root.queues", "default");
    conf.setInt("yarn.scheduler.capacity.root.default.capacity", 100);
    conf.setFloat("yarn.scheduler.capacity.maximum-am-resource-percent", 0.5f);
    return conf;
  }
}
