# shellcheck shell=bash
# Network namespaces for scripts/cluster: a switch, and a host for the driver and for each worker.
# Nothing joins them to this machine's own network, so their addresses reach nothing else.

hosts=(driver worker-1 worker-2)

# address HOST
address() {
  case $1 in
    driver) echo 10.77.0.1 ;;
    worker-*) echo "10.77.0.$((1 + ${1#worker-}))" ;;
  esac
}

# make_network PREFIX RATE: makes the namespaces PREFIX-NAME. Each link has the rate in each direction.
make_network() {
  local host switch=$1-switch limit=(root tbf rate "$2" burst 256kb latency 100ms)
  ip netns add "$switch"
  ip -n "$switch" link add name hub up type bridge
  for host in "${hosts[@]}"; do
    ip netns add "$1-$host"
    ip -n "$switch" link add name "$host" up master hub type veth peer name uplink netns "$1-$host"
    ip -n "$1-$host" address add "$(address "$host")/24" dev uplink
    ip -n "$1-$host" link set uplink up
    ip -n "$1-$host" link set lo up
    tc -n "$switch" qdisc add dev "$host" "${limit[@]}"
    tc -n "$1-$host" qdisc add dev uplink "${limit[@]}"
  done
}

# remove_network PREFIX
remove_network() {
  local name
  for name in switch "${hosts[@]}"; do
    [[ ! -e /run/netns/$1-$name ]] || ip netns delete "$1-$name"
  done
}
