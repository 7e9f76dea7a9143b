"""Three hosts on one machine: namespaces joined by a bridge that lies in a fourth."""

import json
import os
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.cluster.namespaces import ip, namespace

SUBNET = "10.77.0"
# Stands in for ssh: it skips the options, and runs the command on the host of that address.
# Each host has its own folder in the place of the one that holds them all.
REMOTE_SHELL = """\
#!/bin/sh
while [ "${{1#-}}" != "$1" ]; do shift; done
host=host${{1##*.}}
shift
exec ip netns exec "{prefix}$host" unshare --uts --mount sh -c "hostname $host
umount {disks} 2> /dev/null; mount --bind {disks}/$host {disks}; $*"
"""


class Hosts:
    def __init__(self, switch, names, shell, disks):
        self.switch, self.names, self.shell, self.disks = switch, names, shell, disks
        self.addresses = [f"{SUBNET}.{number}" for number in (1, 2, 3)]

    def launcher(self, venv, is_open_mpi, ranks=(2, 2, 1)):
        """The words that start so many ranks on each host, from the first."""
        seats = ",".join(f"{host}:{n}" for host, n in zip(self.addresses, ranks, strict=True))
        if is_open_mpi:
            words = f"--mca plm_ssh_agent {self.shell} --bind-to none --mca btl self,sm,tcp "
            words += f"--mca btl_tcp_if_include {SUBNET}.0/24 -H {seats}"
        else:  # unless told to use TCP, UCX finds that the hosts share their memory
            words = f"-launcher ssh -launcher-exec {self.shell} -iface eth0 -genv UCX_TLS tcp,self "
            words += f"-hosts {seats}"
        return [
            self.shell,
            self.addresses[0],
            "exec",
            venv / "bin" / "mpirun",
            words,
            "-n",
            sum(ranks),
        ]

    def packets_sent(self):
        links = (
            json.loads(ip("-n", name, "-j", "-s", "link", "show", "eth0")) for name in self.names
        )
        return [link[0]["stats64"]["tx"]["packets"] for link in links]


@contextmanager
def three_hosts():
    with ExitStack() as stack:
        switch = stack.enter_context(namespace("switch"))
        ip("-n", switch, "link", "add", "bridge0", "up", "type", "bridge")
        names = [stack.enter_context(namespace(f"host{number}")) for number in (1, 2, 3)]
        for number, name in enumerate(names, 1):
            peer = ("type", "veth", "peer", "name", "eth0", "netns", name)
            ip("-n", switch, "link", "add", f"port{number}", "up", "master", "bridge0", *peer)
            ip("-n", name, "address", "add", f"{SUBNET}.{number}/24", "dev", "eth0")
            ip("-n", name, "link", "set", "eth0", "up")
        shell = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "ssh"
        disks = shell.with_name("disks")
        for number in (1, 2, 3):
            (disks / f"host{number}").mkdir(parents=True)
        shell.write_text(REMOTE_SHELL.format(prefix=switch.removesuffix("switch"), disks=disks))
        os.chmod(shell, 0o755)
        yield Hosts(switch, names, shell, disks)
