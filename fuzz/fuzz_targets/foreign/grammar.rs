//! The rules of Minibex and RealPaver.

use icp_compiler::foreign::Language;

fn minibex(rule: char) -> &'static str {
    match rule {
        'F' => {
            "constants n = 2; c = $k; d in $k; C[2][n] = $K; \
             function f(x, y) v = (x; y); A = (v, v); t = $s; return $s; end \
             variables x in $k; y, v[n] in $k; A[2][2] in $K; \
             function g(v[2], A[2][2]) x = v(1); y = 2; return $v; end \
             $o constraints $c; $c; end"
        }
        'k' => {
            "1¦n¦0.1¦pi¦[0, 2]¦[-oo, $k]¦[$k, oo]¦[$k, $k]¦<$k, $k>¦-$k¦($k + $k)¦$k - $k¦$k * $k¦\
             $k / $k¦$k^$k¦inf($k)¦mid($k)¦floor($k)¦#3fb999999999999a¦2147483647¦.5e-9¦c¦d"
        }
        'K' => "$k¦(($k, $k); ($k, $k))¦$k * $K¦$K'¦$K * $K",
        'o' => "¦minimize $s;¦minimize $v;¦minimize $s",
        'i' => "1¦2¦n¦i¦j¦$i + 1¦$i - $i¦$k",
        's' => {
            "x¦y¦$k¦($s)¦-$s¦$s + $s¦$s * $s¦$s / $s¦$s^$s¦ln($s)¦max($s, $s, $s)¦chi($s, $s, $s)¦\
             sign($s)¦floor($s)¦ceil($s)¦f($s, $s)¦($v)($i)¦v[$i - 1]¦($m)($i, $i)¦\
             ($v)' * ($v)¦diff($s, x)¦trace($m)¦sum(j = $i:$i, $s)¦t¦i"
        }
        'v' => {
            "v¦($s; $s)¦-$v¦$v + $v¦($s) * $v¦($m) * $v¦($m)(:, $i)¦($m)($i)'¦($v; $v)($i:$i + 1)¦\
             g($v, $m)¦diff($s, v)'¦diff($v, y)¦trace($m)¦cross(($v; $s), ($s; $v))(1:2)¦sum(j = $i:$i, $v)"
        }
        'm' => {
            "A¦C¦($m)'¦($v, $v)¦$m * $m¦($m - $m)¦($v) * ($v)'¦($m; $m)($i:$i + 1, :)¦diff($v, x, y)"
        }
        _ => {
            "$s = $s¦$s < $s¦($s >= $s)¦$v = $v¦$m <= $m¦$s in $k¦t = $s¦integer($s)¦integer($v)¦\
             for i = $i:$i; $c; end¦$c; $c"
        }
    }
}

fn realpaver(rule: char) -> &'static str {
    match rule {
        'F' => {
            "Constants n = 2, c = $k; Functions f(x, y) = $s; \
             Variables x in [$k, +inf] tol(0, 1e-3), y integer in [-9, $k], ln binary, z in {$k, $k}; \
             Aliases t = $s; Constraints $c; $o"
        }
        'k' => "1¦n¦2.¦Pi¦[0, 2]¦[-inf, $k]¦[$k, $k]¦-$k¦($k - $k)¦$k * $k¦$k / $k¦$k^$k¦c",
        'o' => "¦Objectives MIN $s;¦Objectives MAX $s;¦Objectives MIN $s, MAX $s;",
        's' => {
            "x¦y¦$k¦($s)¦-$s¦$s - $s¦$s / $s¦$s^$s¦|$s|¦log($s)¦sgn($s)¦MIN($s, $s)¦f($s, $s)¦t¦ln"
        }
        'a' => {
            "$s == $s¦$s <= $s¦$s in [$k, $k]¦table({x, y}, {$k, $k, $k, $k})¦\
             piecewise(x, {[-inf, $k]: $a, [$k, +inf]: $a})"
        }
        _ => "$a¦$c, $c¦$a -> $a",
    }
}

pub fn model(language: Language<'_>, bytes: &[u8], damaged: bool) -> String {
    let rules = if language == Language::Minibex { minibex } else { realpaver };
    crate::rules::write(rules, bytes, damaged.then_some(["", "(", ";"]))
}
