"""Reads the files of deploy/ into commands that run without a container."""

import json
import re
import shlex
from pathlib import Path
from typing import NamedTuple

import yaml

ROOT = Path(__file__).parents[2]
DEPLOY = ROOT / "deploy"


class Container(NamedTuple):
    command: list[str]
    env: dict[str, str]
    probes: list[list[str] | str]
    """Each is a command or a URL."""
    grace_seconds: int


def instructions():
    lines = (DEPLOY / "Dockerfile").read_text().splitlines()
    return [tuple(line.split(" ", 1)) for line in lines if line and not line.startswith("#")]


def manifests():
    folder = DEPLOY / "kubernetes"
    listed = yaml.safe_load((folder / "kustomization.yaml").read_text())["resources"]
    return [item for name in listed for item in yaml.safe_load_all((folder / name).read_text())]


def image_environment():
    pairs = (pair for word, rest in instructions() if word == "ENV" for pair in shlex.split(rest))
    return dict(pair.split("=", 1) for pair in pairs)


def _container(image, command, env, probes, grace_seconds):
    if image.startswith("laycan"):
        command = [*json.loads(dict(instructions())["ENTRYPOINT"]), *command]
        env = {"LAYCAN_LOG_FORMAT": image_environment()["LAYCAN_LOG_FORMAT"]} | env
    return Container(command, env, probes, grace_seconds)


def compose(secrets):
    def value(match):
        if match[0] == "$$":
            return "$"
        return secrets[match[1]] if match[2] == "?" else secrets.get(match[1], match[3])

    def filled(text):
        return re.sub(r"\$\$|\$\{(\w+):([-?])([^}]*)\}", value, text)

    return {
        name: _container(
            service["image"],
            list(map(filled, service["command"])),
            {variable: filled(text) for variable, text in service["environment"].items()},
            [service["healthcheck"]["test"][1:]] if "healthcheck" in service else [],
            int(service.get("stop_grace_period", "10s").removesuffix("s")),
        )
        for name, service in yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"].items()
    }


def kubernetes(secrets):
    containers = {}
    for pod in (item["spec"]["template"]["spec"] for item in manifests() if "template" in item["spec"]):
        (container,) = pod["containers"]
        env = {}
        for variable in container["env"]:
            if "value" in variable:
                env[variable["name"]] = re.sub(r"\$\((\w+)\)", lambda m, e=env: e[m[1]], variable["value"])
            else:
                env[variable["name"]] = secrets[variable["valueFrom"]["secretKeyRef"]["key"]]
        ports = {port["name"]: port["containerPort"] for port in container.get("ports", ())}
        probes = [
            probe["exec"]["command"]
            if "exec" in probe
            else f"http://127.0.0.1:{ports[probe['httpGet']['port']]}{probe['httpGet']['path']}"
            for name, probe in container.items()
            if name.endswith("Probe")
        ]
        command = container.get("command") or container["args"]
        grace = pod["terminationGracePeriodSeconds"]
        containers[container["name"]] = _container(container["image"], command, env, probes, grace)
    return containers
