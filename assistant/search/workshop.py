"""What a workshop's words mean: short forms, synonyms, and the ways to say what is wrong.

An English entry also stands for its plural, and a trouble for its forms in -ed and -ing.
The logbook stores what follows from these lists, so a change to them needs a migration.
"""

# Each word, with the others that are written for it. A dash joins the words of a phrase.
SAME_WORDS = {
    "alarm": "alm alrm 报警 告警 警报",
    "battery": "batt bat batteries accumulator 电池 电瓶",
    "bearing": "brg 轴承",
    "belt": "皮带",
    "brake": "brk 刹车 制动",
    "breaker": "cb mcb mccb 断路器",
    "cable": "cord flex wire wiring 电缆 电线",
    "charge": "chg 充电",
    "compressor": "comp compr 压缩机 空压机",
    "coolant": "antifreeze 冷却液",
    "current": "amp 电流",
    "cylinder": "cyl 气缸 油缸",
    "display": "screen hmi 显示屏 屏幕",
    "engine": "eng 发动机",
    "estop": "emergency-stop e-stop 急停",
    "fan": "风扇",
    "filter": "fltr strainer 滤芯 滤网 过滤器 滤清器",
    "fuel": "diesel petrol 燃油 柴油",
    "fuse": "保险丝 熔断器",
    "gearbox": "gbx gbox 齿轮箱 减速机",
    "generator": "gen genset 发电机",
    "high": "hi excessive excess 高",
    "hose": "软管",
    "hydraulic": "hyd 液压",
    "level": "lvl 液位",
    "light": "lamp bulb 灯",
    "low": "lo weak poor insufficient reduced 低 不足",
    "lower": "come-down coming-down go-down going-down",
    "motor": "mtr 电机 电动机 马达",
    "oil": "lube 油",
    "power": "pwr 电源",
    "pressure": "press pres psi 压力",
    "pump": "pmp 泵",
    "raise": "come-up coming-up go-up going-up lift lifting",
    "sensor": "snsr probe transducer 传感器",
    "solenoid": "sol 电磁阀",
    "switch": "sw button 开关 按钮",
    "temperature": "temp tmp 温度",
    "tyre": "tire 轮胎",
    "valve": "vlv 阀",
    "voltage": "volt 电压",
    "water": "水",
}

# Each trouble, with the ways to say it. A * stands for up to two words. The words of a phrase with
# no * mean nothing alone: "running hot" says nothing of running.
TROUBLES = {
    "hot": "hot, warm, run hot, overheat, over heat, overtemp, overtemperature, over temperature, "
    "heat up, high * temperature, temperature * high, temperature * rise, boil, "
    "过热, 過熱, 发热, 发烫, 烫, 高温, 超温, 温 * 高, 度 * 高",
    "dead": "dead, not start, not turn on, not switch on, not power on, not power up, not come on, "
    "not run, not power, not crank, not turn over, not fire, not boot, not go, not life, "
    "nothing happen, 不启动, 不起动, 不啟動, 启动不, 不转, 不开机, 开不机, 不通电, 不电, "
    "不反应, 打不着",
    "trips": "trip, cut out, cutout, cut off, shut down, shutdown, shut off, switch off, turn off, "
    "stall, stop, dies, died, dying, conk out, 跳闸, 跳停, 停机, 熄火, 停转",
    "leak": "leak, leakage, leaky, drip, weep, seep, puddle, ooze, 漏, 渗, 滴",
    "noise": "noise, noisy, loud, squeal, squeak, screech, rattle, knock, grind, whine, clunk, "
    "buzz, 噪音, 噪声, 异响, 异音, 响声",
    "vibration": "vibration, vibrate, vib, shake, wobble, judder, shudder, 振动, 震动, 抖",
    "smoke": "smoke, smoky, fume, burn smell, burnt smell, smell burn, smell burnt, 冒烟, 焦味",
    "slow": "slow, slowly, run slow, run slowly, sluggish, 慢",
    "blocked": "block, blockage, clog, choke, plugged, obstruct, 堵",
    "stuck": "stuck, stick, jam, seize, not move, 卡死, 卡住, 卡滞, 不动",
    "warm": "not cool, not cold, not chill, warm, 不制冷, 不冷",
    "cold": "not heat, not hot, not warm, 不加热, 不热",
    "erratic": "erratic, intermittent, intermittently, unstable, fluctuate, surge, hunt, flicker, "
    "不稳, 波动, 时好时坏",
}

# Before one of these, a trouble's word is only part of a name: a "shut-off valve", "hot water".
NAMED_FOR_TROUBLES = "valve switch solenoid relay sensor detector block flap lever water gas heater"

# What says one of a pair is not about a text that says the other.
OPPOSITES = (("high", "low"), ("open", "closed"), ("fast", "~slow"), ("~hot", "~cold"))

# These say who reported a trouble and when, and nothing of the trouble.
CHATTER = (
    "after before again since keep keeps kept today yesterday tonight morning afternoon evening "
    "night lunch shift weekend monday tuesday wednesday thursday friday saturday sunday "
    "sometimes always often now just still really quite bit please pls urgent asap says said "
    "reports reported complaint complains seems getting gets got"
)
# These fit nearly any trouble.
VAGUE = (
    "run runs running work works working machine unit equipment system problem issue fault faulty "
    "failure failed broken on off up out down over make makes making go goes going operator"
)
